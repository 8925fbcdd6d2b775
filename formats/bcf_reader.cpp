#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/bcf.h"
#include "formats/bytes.h"
#include "formats/file_error.h"
#include "formats/xml.h"
#include "formats/zip_file.h"

namespace gangway {
namespace {

constexpr double kMaxCoordinate = 1e15;

std::string trimmed(const std::string& text) {
  constexpr const char* kSpace = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kSpace);
  return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(kSpace) + 1 - first);
}

double numberAt(const XmlElement& parent, const char* name) {
  std::string text = trimmed(parent[name].text);
  if (text.starts_with('+')) text.erase(0, 1);
  double value = 0;
  const std::from_chars_result result = std::from_chars(text.data(), text.data() + text.size(), value);
  if (result.ec == std::errc{} && result.ptr == text.data() + text.size() && std::abs(value) < kMaxCoordinate)
    return value;
  throw MalformedData(fmt::format("{} has no number as its {}", parent.name, name));
}

glm::dvec3 pointAt(const XmlElement& parent, const char* name) {
  const XmlElement& point = parent[name];
  if (!point.present()) throw MalformedData(fmt::format("{} has no {}", parent.name, name));
  return {numberAt(point, "X"), numberAt(point, "Y"), numberAt(point, "Z")};
}

glm::dvec3 directionAt(const XmlElement& parent, const char* name) {
  const glm::dvec3 direction = pointAt(parent, name);
  if (glm::length(direction) < 1e-12) throw MalformedData(fmt::format("the {} of {} is zero", name, parent.name));
  return glm::normalize(direction);
}

bool truthOf(const std::string& text, bool absent) {
  const std::string word = trimmed(text);
  if (word == "true" || word == "True" || word == "1") return true;
  if (word == "false" || word == "False" || word == "0") return false;
  if (word.empty()) return absent;
  throw MalformedData(fmt::format("'{}' is neither true nor false", word));
}

/// RRGGBB or AARRGGBB.
Colour colourOf(const std::string& given) {
  std::string text = trimmed(given);
  if (text.starts_with('#')) text.erase(0, 1);
  std::uint32_t bits = 0;
  const char* end = text.data() + text.size();
  if ((text.size() != 6 && text.size() != 8) || std::from_chars(text.data(), end, bits, 16).ptr != end) {
    throw MalformedData(fmt::format("'{}' is not a colour", given));
  }
  const auto channel = [&](int shift) { return static_cast<std::uint8_t>(bits >> shift); };
  return {channel(16), channel(8), channel(0), text.size() == 8 ? channel(24) : Colour{}.alpha};
}

BcfComponent componentOf(const XmlElement& element) {
  return {trimmed(element.attribute("IfcGuid")), trimmed(element["AuthoringToolId"].text)};
}

BcfComponents componentsBelow(const XmlElement& parent) {
  BcfComponents components;
  for (const XmlElement* element : parent.all("Component")) components.push_back(componentOf(*element));
  return components;
}

/// Version 2.0 has one list, with flags.
void readFlaggedComponents(const XmlElement& components, BcfViewpoint& viewpoint) {
  for (const XmlElement& element : components.children) {
    if (element.name != "Component") continue;
    const BcfComponent component = componentOf(element);
    if (truthOf(element.attribute("Selected"), false)) viewpoint.selection.push_back(component);
    if (!truthOf(element.attribute("Visible"), true)) viewpoint.exceptions.push_back(component);
    if (element.attribute("Color").empty()) continue;
    const Colour colour = colourOf(element.attribute("Color"));
    const auto known = std::ranges::find(viewpoint.colours, colour, &BcfColour::colour);
    (known == viewpoint.colours.end() ? viewpoint.colours.emplace_back(BcfColour{colour}) : *known)
        .components.push_back(component);
  }
}

std::optional<Camera> cameraOf(const XmlElement& root) {
  const bool perspective = root["PerspectiveCamera"].present();
  const XmlElement& element = root[perspective ? "PerspectiveCamera" : "OrthogonalCamera"];
  if (!element.present()) return std::nullopt;
  const glm::dvec3 eye = pointAt(element, "CameraViewPoint");
  Camera camera{eye, eye + directionAt(element, "CameraDirection"), directionAt(element, "CameraUpVector")};
  if (perspective) {
    camera.fovDegrees = numberAt(element, "FieldOfView");
    require(camera.fovDegrees >= 0.01 && camera.fovDegrees <= 179, "FieldOfView is not from 0.01 to 179 degrees");
  } else {
    camera.orthoHeightMetres = numberAt(element, "ViewToWorldScale");
    require(camera.orthoHeightMetres >= kLeastOrthoHeightMetres, "ViewToWorldScale is under 0.000001");
  }
  return camera;
}

BcfViewpoint viewpointOf(const XmlElement& root) {
  require(root.name == "VisualizationInfo", "it is not a VisualizationInfo");
  const XmlElement& components = root["Components"];
  const XmlElement& visibility = components["Visibility"];
  BcfViewpoint viewpoint{root.attribute("Guid"), cameraOf(root)};
  viewpoint.exceptions = componentsBelow(visibility);
  // Version 3.0 makes false the default. A viewpoint that would then show nothing at all cannot mean that.
  viewpoint.shownByDefault = truthOf(visibility.attribute("DefaultVisibility"), viewpoint.exceptions.empty());
  viewpoint.selection = componentsBelow(components["Selection"]);
  for (const XmlElement* colour : components["Coloring"].all("Color")) {
    viewpoint.colours.push_back({colourOf(colour->attribute("Color")), componentsBelow(*colour)});
  }
  readFlaggedComponents(components, viewpoint);
  for (const XmlElement* line : root["Lines"].all("Line")) {
    viewpoint.lines.push_back({pointAt(*line, "StartPoint"), pointAt(*line, "EndPoint")});
  }
  for (const XmlElement* plane : root["ClippingPlanes"].all("ClippingPlane")) {
    const glm::dvec3 normal = directionAt(*plane, "Direction");
    viewpoint.planes.emplace_back(normal, glm::dot(normal, pointAt(*plane, "Location")));
  }
  return viewpoint;
}

/// The GUID and the file of each viewpoint. Version 3.0 nests them in the topic.
std::vector<std::pair<std::string, std::string>> viewpointFiles(const XmlElement& markup) {
  std::vector<const XmlElement*> elements = markup["Topic"].all("ViewPoint");
  for (const XmlElement& child : markup.children) {
    if (child.name == "Viewpoints") elements.push_back(&child);
  }
  std::vector<std::pair<std::string, std::string>> files;
  for (const XmlElement* element : elements) {
    const std::string name = trimmed((*element)["Viewpoint"].text);
    if (!name.empty()) files.emplace_back(element->attribute("Guid"), name);
  }
  return files;
}

class Reader {
 public:
  explicit Reader(const std::filesystem::path& file) : zip_(file) {}

  std::vector<BcfTopic> topics() {
    constexpr std::string_view kMarkup = "/markup.bcf";
    const std::vector<std::string> names = zip_.names();
    std::vector<std::pair<double, BcfTopic>> indexed;
    for (const std::string& name : names) {
      if (!name.ends_with(kMarkup)) continue;
      const XmlElement markup = read(name, [](XmlElement root) {
        require(root["Topic"].present(), "it has no Topic");
        return root;
      });
      const std::string folder = name.substr(0, name.size() - kMarkup.size() + 1);
      auto files = viewpointFiles(markup);
      if (files.empty() && std::ranges::binary_search(names, folder + "viewpoint.bcfv")) {
        files.emplace_back("", "viewpoint.bcfv");
      }
      BcfTopic topic = topicOf(markup);
      for (const auto& [guid, file] : files) {
        topic.viewpoints.push_back(read(folder + file, viewpointOf));
        if (!guid.empty()) topic.viewpoints.back().guid = guid;
      }
      indexed.emplace_back(std::strtol(markup["Topic"]["Index"].text.c_str(), nullptr, 10), std::move(topic));
    }
    require(!indexed.empty(), "it holds no BCF topic");
    std::ranges::stable_sort(indexed, [](const auto& a, const auto& b) { return a.first < b.first; });
    std::vector<BcfTopic> all;
    all.reserve(indexed.size());
    for (auto& entry : indexed) all.push_back(std::move(entry.second));
    return all;
  }

 private:
  template <class Use>
  std::invoke_result_t<Use, XmlElement> read(const std::string& name, const Use& use) {
    try {
      const std::optional<std::string> text = zip_.read(name);
      if (!text) throw MalformedData("it is missing");
      return use(parseXml(*text));
    } catch (const MalformedData& fault) {
      throw MalformedData(fmt::format("{}: {}", name, fault.what()));
    }
  }

  static BcfTopic topicOf(const XmlElement& markup) {
    const XmlElement& element = markup["Topic"];
    BcfTopic topic{element.attribute("Guid"), trimmed(element["Title"].text), element["Description"].text,
                   trimmed(element["CreationAuthor"].text), trimmed(element["CreationDate"].text)};
    for (const XmlElement* comment : markup.all("Comment")) {
      const std::string author = trimmed((*comment)["Author"].text);
      const std::string text = trimmed((*comment)["Comment"].text);
      if (!text.empty()) topic.comments.push_back(author.empty() ? text : fmt::format("{}: {}", author, text));
    }
    return topic;
  }

  ZipReader zip_;
};

}  // namespace

std::vector<BcfTopic> readBcf(const std::filesystem::path& file) {
  try {
    return Reader(file).topics();
  } catch (const MalformedData& fault) {
    throw FileError(file, fault.what(), "export it again as BCF 2.1");
  }
}

}  // namespace gangway
