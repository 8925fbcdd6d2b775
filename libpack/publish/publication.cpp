#include "libpack/publish/publication.h"

#include <nlohmann/json.hpp>

#include "libpack/publish/web_viewer.h"

namespace gangway::packing {

std::string pageWith(std::string page, const Publication& publication, const std::string& key, std::string value,
                     const std::function<std::string(const std::string&)>& addressOf) {
  nlohmann::ordered_json json{{"name", publication.name}};
  json[key] = std::move(value);
  if (!publication.views.empty()) json["views"] = addressOf(publication.views);
  if (!publication.clashes.empty()) json["clashes"] = addressOf(publication.clashes);
  for (const auto& [name, table] : publication.tables) json["tables"][name] = addressOf(table);
  if (!publication.staleDates.empty()) json["staleDates"] = publication.staleDates;
  if (publication.selection) json["selection"] = true;
  if (!publication.start.empty()) json["start"] = publication.start;

  std::string script = R"(<script type="application/json" id="publication">)";
  for (const char& letter : json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace))
    script += letter == '<' ? "\\u003c" : std::string_view(&letter, 1);
  script += "</script>";
  page.replace(page.find(WebViewer::kMarker), WebViewer::kMarker.size(), script);
  return page;
}

}  // namespace gangway::packing
