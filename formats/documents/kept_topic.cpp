#include "formats/documents/kept_topic.h"

#include "libbase/json/json_value.h"

namespace gangway::inline formats {
namespace {

using Json = nlohmann::ordered_json;

// In the order of their enumerators.
constexpr std::array kForms{"text", "base64", "beside"};

template <int kSize>
Json listOf(const glm::vec<kSize, double>& numbers) {
  Json list = Json::array();
  for (int i = 0; i < kSize; ++i) list.push_back(numbers[i]);
  return list;
}

std::vector<std::string> textsOf(const std::vector<JsonValue>& values) {
  std::vector<std::string> texts;
  texts.reserve(values.size());
  for (const JsonValue& value : values) texts.push_back(value.text());
  return texts;
}

KeptFile keptFileOf(const JsonValue& value) {
  const auto form = std::ranges::find_if(kForms, [&](const char* key) { return value.has(key); }) - kForms.begin();
  value.expect(form < std::ssize(kForms), R"(has no "text", "base64" or "beside")");
  value.allowOnly({"name", kForms[form]});
  return {value["name"].text(), static_cast<KeptFile::Form>(form), value[kForms[form]].text()};
}

ImportedView importedViewOf(const JsonValue& value) {
  value.allowOnly({"viewpoint", "name", "eye", "target", "up", "lens", "planes", "lines", "marks", "lacking"});
  const glm::dvec2 lens = value["lens"].numbers<2>();
  ImportedView view{
      .viewpoint = value.textOr("viewpoint"),
      .name = value.textOr("name"),
      .camera = {value["eye"].numbers(), value["target"].numbers(), value["up"].numbers(), lens.x, lens.y},
      .marksHash = value["marks"].hexadecimal("", 16),
      .lacking = textsOf(value.list("lacking"))};
  for (const JsonValue& plane : value.list("planes")) view.planes.push_back(plane.numbers<4>());
  for (const JsonValue& line : value.list("lines")) {
    line.allowOnly({"from", "to"});
    view.lines.push_back({line["from"].numbers(), line["to"].numbers()});
  }
  return view;
}

Json jsonOf(const ImportedView& view) {
  const Camera& camera = view.camera;
  Json json{{"viewpoint", view.viewpoint}, {"name", view.name}};
  json["eye"] = listOf(camera.eye);
  json["target"] = listOf(camera.target);
  json["up"] = listOf(camera.up);
  json["lens"] = {camera.fovDegrees, camera.orthoHeightMetres};
  for (const glm::dvec4& plane : view.planes) json["planes"].push_back(listOf(plane));
  for (const auto& [from, to] : view.lines) json["lines"].push_back({{"from", listOf(from)}, {"to", listOf(to)}});
  json["marks"] = fmt::format("{:016x}", view.marksHash);
  if (!view.lacking.empty()) json["lacking"] = view.lacking;
  return json;
}

}  // namespace

KeptTopic keptTopicOf(const JsonValue& value) {
  value.allowOnly({"guid", "version", "shared", "imported", "files"});
  KeptTopic topic{value["guid"].text(), value.textOr("version"), textsOf(value.list("shared"))};
  for (const JsonValue& file : value.list("files")) topic.files.push_back(keptFileOf(file));
  for (const JsonValue& view : value.list("imported")) topic.views.push_back(importedViewOf(view));
  return topic;
}

TopicLink topicLinkOf(const JsonValue& value) {
  value.allowOnly({"topic", "viewpoint"});
  return {value["topic"].text(), value.textOr("viewpoint")};
}

Json jsonOf(const KeptTopic& topic) {
  Json json{{"guid", topic.guid}};
  if (!topic.version.empty()) json["version"] = topic.version;
  if (!topic.shared.empty()) json["shared"] = topic.shared;
  for (const ImportedView& view : topic.views) json["imported"].push_back(jsonOf(view));
  for (const KeptFile& file : topic.files)
    json["files"].push_back({{"name", file.name}, {kForms.at(static_cast<std::size_t>(file.form)), file.data}});
  return json;
}

Json jsonOf(const TopicLink& link) {
  Json json{{"topic", link.topic}};
  if (!link.viewpoint.empty()) json["viewpoint"] = link.viewpoint;
  return json;
}

}  // namespace gangway::inline formats
