#include "formats/documents/joined_table.h"

#include <fstream>

#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libbase/json/json_value.h"

namespace gangway::inline formats {
namespace {

constexpr int kTableVersion = 1;

JoinedTable joinedTableOf(const JsonValue& top) {
  top.expect(top["version"].number(1) <= kTableVersion, "is of a newer version than this gangway reads");
  JoinedTable table{top.textOr("on")};
  for (const JsonValue& column : top.list("columns")) table.columns.push_back(column.text());
  for (const JsonValue& row : top.list("rows")) {
    const std::vector<JsonValue> cells = row.items();
    row.expect(cells.size() == table.columns.size() + 1, "has not a key and a value for each column");
    std::vector<std::string> values;
    for (const JsonValue& cell : std::span(cells).subspan(1)) values.push_back(cell.text());
    table.rows[cells[0].text()] = std::move(values);
  }
  for (const JsonValue& entry : top.list("colours")) {
    const std::uint64_t rgb = entry["colour"].hexadecimal("#", 6);
    const auto channel = [&](int shift) { return static_cast<std::uint8_t>(rgb >> shift); };
    table.colours[entry["value"].text()] = {channel(16), channel(8), channel(0)};
  }
  return table;
}

}  // namespace

std::filesystem::path tableFileOf(const std::filesystem::path& store, const std::string& name) {
  return std::filesystem::path(store.string() + ".tables") / (name + ".json");
}

std::map<std::string, JoinedTable> readJoinedTables(const std::filesystem::path& store) {
  const std::filesystem::path folder = tableFileOf(store, "").parent_path();
  std::map<std::string, JoinedTable> tables;
  std::error_code absent;
  if (!std::filesystem::is_directory(folder, absent)) return tables;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder)) {
    if (file.extension() != ".json" || file.filename().string().starts_with('.')) continue;
    try {
      const JsonValue::Json json = JsonValue::Json::parse(std::ifstream(file), nullptr, false);
      require(json.is_object(), "it cannot be read as JSON");
      tables[file.stem()] = joinedTableOf({json, ""});
    } catch (const MalformedData& fault) {
      throw FileError(file, fault.what(), "delete it, and join the table again");
    }
  }
  return tables;
}

std::string printJoinedTable(const JoinedTable& table) {
  using Json = JsonValue::Json;
  Json json{{"format", "gangway table"}, {"version", kTableVersion}, {"on", table.on}, {"columns", table.columns}};
  for (const auto& [value, colour] : table.colours) {
    json["colours"].push_back(
        {{"value", value}, {"colour", fmt::format("#{:02x}{:02x}{:02x}", colour.red, colour.green, colour.blue)}});
  }
  Json& rows = json["rows"] = Json::array();
  for (const auto& [key, values] : table.rows) {
    Json& row = rows.emplace_back(Json::array({key}));
    for (const std::string& value : values) row.push_back(value);
  }
  return json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

void writeJoinedTable(const std::filesystem::path& file, const JoinedTable& table) {
  std::error_code toldBelow;
  std::filesystem::create_directory(file.parent_path(), toldBelow);
  writeFileAtomically(file, printJoinedTable(table));
}

}  // namespace gangway::inline formats
