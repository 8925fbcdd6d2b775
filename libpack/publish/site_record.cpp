#include "libpack/publish/site_record.h"

#include "libbase/json/json_value.h"

namespace gangway::packing {
namespace {

constexpr int kRecordVersion = 1;

/// What a record lists may be deleted, so it must not lead out of the site's own folders.
bool liesInSite(const std::string& path) {
  const bool inOwnFolder = path.starts_with("chunks/") || path.starts_with("program/") || path.starts_with("review/");
  return inOwnFolder && path.find("/..") == std::string::npos && path.find('\0') == std::string::npos;
}

}  // namespace

std::string printSiteRecord(const SiteRecord& record) {
  const auto digitsOf = [](std::uint64_t hash) { return fmt::format("{:016x}", hash); };
  JsonValue::Json json{{"format", "gangway site"}, {"version", kRecordVersion}};
  for (const Edition& edition : record) {
    json["editions"].push_back({{"page", digitsOf(edition.page)},
                                {"before", digitsOf(edition.before)},
                                {"scope", digitsOf(edition.scope)},
                                {"files", edition.files}});
  }
  return json.dump(0) + "\n";
}

SiteRecord parseSiteRecord(std::string_view text) {
  const auto shallow = [](int depth, JsonValue::Json::parse_event_t /*event*/, const JsonValue::Json& /*parsed*/) {
    require(depth < 8, "it is nested too deeply");
    return true;
  };
  const JsonValue::Json json = JsonValue::Json::parse(text, shallow, false);
  require(json.is_object(), "it cannot be read as JSON");
  const JsonValue top(json, "");
  top.expect(top["version"].number(1) <= kRecordVersion, "is of a newer version than this gangway reads");
  SiteRecord record;
  for (const JsonValue& value : top.list("editions")) {
    const auto hashAt = [&](const char* key) { return value[key].hexadecimal("", 16); };
    Edition edition{hashAt("page"), hashAt("before"), hashAt("scope")};
    for (const JsonValue& file : value.list("files")) {
      file.expect(liesInSite(file.text()), "is not a file of a site");
      edition.files.insert(file.text());
    }
    record.push_back(std::move(edition));
  }
  return record;
}

}  // namespace gangway::packing
