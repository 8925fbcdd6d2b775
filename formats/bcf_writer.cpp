#include <fmt/core.h>

#include <algorithm>

#include "formats/bcf.h"
#include "formats/xml.h"
#include "formats/zip_file.h"

namespace gangway {
namespace {

// Elements are added in the order that the schemas demand.

void addPoint(XmlElement& parent, const char* name, const glm::dvec3& point) {
  XmlElement& element = parent.add(name);
  for (int axis = 0; axis < 3; ++axis) element.add(std::string(1, "XYZ"[axis]), fmt::format("{}", point[axis] + 0.0));
}

void addComponents(XmlElement& parent, const BcfComponents& components) {
  for (const BcfComponent& component : components) {
    XmlElement& element = parent.add("Component");
    if (!component.ifcGuid.empty()) element.attributes = {{"IfcGuid", component.ifcGuid}};
    if (component.authoringToolId.empty()) continue;
    element.add("OriginatingSystem", "gangway");
    element.add("AuthoringToolId", component.authoringToolId);
  }
}

XmlElement componentsOf(const BcfViewpoint& viewpoint) {
  XmlElement components{"Components"};
  if (!viewpoint.selection.empty()) addComponents(components.add("Selection"), viewpoint.selection);
  XmlElement& visibility = components.add("Visibility");
  visibility.attributes = {{"DefaultVisibility", viewpoint.shownByDefault ? "true" : "false"}};
  if (!viewpoint.exceptions.empty()) addComponents(visibility.add("Exceptions"), viewpoint.exceptions);
  if (!viewpoint.colours.empty()) components.add("Coloring");
  for (const auto& [colour, coloured] : viewpoint.colours) {
    XmlElement& element = components.children.back().add("Color");
    const std::string alpha = colour.opaque() ? "" : fmt::format("{:02X}", colour.alpha);
    element.attributes = {{"Color", fmt::format("{}{:02X}{:02X}{:02X}", alpha, colour.red, colour.green, colour.blue)}};
    addComponents(element, coloured);
  }
  return components;
}

XmlElement cameraOf(const Camera& camera) {
  XmlElement element{camera.orthographic() ? "OrthogonalCamera" : "PerspectiveCamera"};
  const glm::dmat3 axes = axesOf(camera);
  addPoint(element, "CameraViewPoint", camera.eye);
  addPoint(element, "CameraDirection", axes[2]);
  addPoint(element, "CameraUpVector", axes[1]);
  // The schema allows no other field of view.
  const double fovDegrees = std::clamp(camera.fovDegrees, 1.0, 170.0);
  element.add(camera.orthographic() ? "ViewToWorldScale" : "FieldOfView",
              fmt::format("{}", camera.orthographic() ? camera.orthoHeightMetres : fovDegrees));
  return element;
}

XmlElement visualizationOf(const BcfViewpoint& viewpoint) {
  XmlElement root{.name = "VisualizationInfo", .attributes = {{"Guid", viewpoint.guid}}};
  root.children.push_back(componentsOf(viewpoint));
  if (viewpoint.camera) root.children.push_back(cameraOf(*viewpoint.camera));
  if (!viewpoint.lines.empty()) root.add("Lines");
  for (const auto& [from, to] : viewpoint.lines) {
    XmlElement& line = root.children.back().add("Line");
    addPoint(line, "StartPoint", from);
    addPoint(line, "EndPoint", to);
  }
  if (!viewpoint.planes.empty()) root.add("ClippingPlanes");
  // Tools put a plane's handle at its location, and hold it in single precision, so it is near what is looked at.
  const glm::dvec3 near = viewpoint.camera ? viewpoint.camera->target : glm::dvec3(0);
  for (const glm::dvec4& given : viewpoint.planes) {
    const glm::dvec4 plane = given / glm::length(glm::dvec3(given));
    const glm::dvec3 normal(plane);
    XmlElement& element = root.children.back().add("ClippingPlane");
    addPoint(element, "Location", near - normal * glm::dot(normal, near) + normal * plane.w);
    addPoint(element, "Direction", normal);
  }
  return root;
}

}  // namespace

void writeBcf(const std::filesystem::path& file, const std::vector<BcfTopic>& topics) {
  XmlElement version{.name = "Version", .attributes = {{"VersionId", "2.1"}}};
  version.add("DetailedVersion", "2.1");
  std::vector<std::pair<std::string, std::string>> entries{{"bcf.version", printXml(version)}};
  for (std::size_t index = 0; index < topics.size(); ++index) {
    const BcfTopic& topic = topics[index];
    XmlElement markup{"Markup"};
    XmlElement& element = markup.add("Topic");
    element.attributes = {{"Guid", topic.guid}, {"TopicType", "Issue"}, {"TopicStatus", "Open"}};
    element.add("Title", topic.title);
    element.add("Index", std::to_string(index));
    element.add("CreationDate", topic.created);
    element.add("CreationAuthor", topic.author);
    if (!topic.description.empty()) element.add("Description", topic.description);
    for (std::size_t i = 0; i < topic.viewpoints.size(); ++i) {
      const BcfViewpoint& viewpoint = topic.viewpoints[i];
      const std::string number = i == 0 ? "" : std::to_string(i);
      XmlElement& entry = markup.add("Viewpoints");
      entry.attributes = {{"Guid", viewpoint.guid}};
      entries.emplace_back(topic.guid + "/" + entry.add("Viewpoint", "viewpoint" + number + ".bcfv").text,
                           printXml(visualizationOf(viewpoint)));
      if (viewpoint.snapshotPng.empty()) continue;
      entries.emplace_back(topic.guid + "/" + entry.add("Snapshot", "snapshot" + number + ".png").text,
                           viewpoint.snapshotPng);
    }
    entries.emplace_back(topic.guid + "/markup.bcf", printXml(markup));
  }
  writeZip(file, entries);
}

}  // namespace gangway
