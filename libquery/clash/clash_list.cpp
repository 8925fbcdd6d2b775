#include "libquery/clash/clash_list.h"

#include "libbase/json/json_value.h"

namespace gangway::query {
namespace {

using Json = nlohmann::ordered_json;

constexpr std::array<const char*, 2> kSideKeys{"a", "b"};
constexpr std::size_t kIdDigits = 16;

std::string idInText(std::uint64_t id) { return fmt::format("{:016x}", id); }

std::string printed(const Json& json) { return json.dump(-1, ' ', false, Json::error_handler_t::replace); }

template <class Enum>
Enum namedBy(const JsonValue& value, std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, value.text());
  value.expect(found != names.end(), "is not a word that this gangway knows");
  return static_cast<Enum>(found - names.begin());
}

Clash clashOf(const JsonValue& value) {
  Clash clash;
  clash.id = value["id"].hexadecimal("", kIdDigits);
  clash.kind = namedBy<ClashKind>(value["kind"], kClashKindNames);
  clash.distanceMetres = value["distance"].number();
  clash.extentMetres = value["extent"].number();
  clash.point = value["point"].numbers();
  clash.test = value["test"].text();
  clash.status = namedBy<ClashStatus>(value["status"], kClashStatusNames);
  for (const int side : {0, 1}) {
    const JsonValue item = value[kSideKeys[side]];
    clash.items[side] = {item["id"].hexadecimal("", kIdDigits), item["shape"].hexadecimal("", kIdDigits),
                         item["name"].text(), item["path"].text(), item["source"].text()};
  }
  if (value.has("bounds")) clash.bounds = {value["bounds"]["min"].numbers(), value["bounds"]["max"].numbers()};
  clash.storey = value.textOr("storey");
  clash.grid = value.textOr("grid");
  clash.soft = value["soft"].truth();
  clash.eye = value["camera"]["eye"].numbers();
  clash.cause = value.textOr("cause");
  clash.assigned = value.textOr("assigned");
  for (const JsonValue& comment : value.list("comments"))
    clash.comments.push_back({comment["author"].text(), comment["time"].text(), comment["text"].text()});
  return clash;
}

}  // namespace

Json jsonOf(const Clash& clash) {
  const auto pointOf = [](const glm::dvec3& point) { return Json{point.x, point.y, point.z}; };
  const auto textOrNull = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json line{{"id", idInText(clash.id)},      {"kind", nameOf(clash.kind)},    {"distance", clash.distanceMetres},
            {"extent", clash.extentMetres},  {"point", pointOf(clash.point)}, {"test", clash.test},
            {"status", nameOf(clash.status)}};
  for (const int side : {0, 1}) {
    const ClashItem& item = clash.items[side];
    line[kSideKeys[side]] = {
        {"id", idInText(item.id)}, {"name", item.name}, {"path", item.path}, {"source", item.source}};
  }
  line["bounds"] =
      clash.bounds.empty() ? Json() : Json{{"min", pointOf(clash.bounds.min)}, {"max", pointOf(clash.bounds.max)}};
  line["storey"] = textOrNull(clash.storey);
  line["grid"] = textOrNull(clash.grid);
  line["soft"] = clash.soft;
  line["camera"] = {{"eye", pointOf(clash.eye)}, {"target", pointOf(clash.point)}};
  line["cause"] = textOrNull(clash.cause);
  line["assigned"] = textOrNull(clash.assigned);
  Json& comments = line["comments"] = Json::array();
  for (const ClashComment& comment : clash.comments)
    comments.push_back({{"author", comment.author}, {"time", comment.when}, {"text", comment.text}});
  return line;
}

std::string encodeClashList(const ClashList& list) {
  // One at a time, since a clash takes several times the memory as a JSON value.
  std::string text = fmt::format(R"({{"when":{},"outdated":{},"untested":{},"clashes":[)", printed(list.when),
                                 list.outdated, printed(list.untested));
  for (const Clash& clash : list.clashes) {
    Json line = jsonOf(clash);
    for (const int side : {0, 1}) line[kSideKeys[side]]["shape"] = idInText(clash.items[side].shape);
    text += (&clash == list.clashes.data() ? "\n" : ",\n") + printed(line);
  }
  return text + "]}\n";
}

ClashList decodeClashList(std::string_view text) {
  ClashList list;
  // Each clash is taken as soon as it is read, and dropped from the value, for the same reason.
  const auto take = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    require(depth < 8, "it is nested too deeply");
    if (depth != 2 || event != Json::parse_event_t::object_end) return true;
    list.clashes.push_back(clashOf({parsed, fmt::format("clashes[{}]", list.clashes.size())}));
    return false;
  };
  const Json json = Json::parse(text, take, false);
  require(json.is_object(), "it is not a clash list in JSON");
  const JsonValue value(json, "");
  require(value["clashes"].items().empty(), "one of its clashes is not an object");
  list.when = value["when"].text();
  list.outdated = value["outdated"].truth();
  for (const JsonValue& line : value.list("untested")) list.untested.push_back(line.text());
  return list;
}

}  // namespace gangway::query
