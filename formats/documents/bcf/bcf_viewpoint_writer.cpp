#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/documents/bcf/bcf_schema.h"
#include "formats/documents/bcf/bcf_viewpoint.h"

namespace gangway::inline formats {
namespace {

/// That of the snapshots.
constexpr double kAspectRatio = 1.5;
/// In metres, degrees or lengths of a unit vector: more than a change of frame rounds a number by.
constexpr double kRounding = 1e-7;

void setNumber(pugi::xml_node element, double number) {
  const std::optional<double> old = numberIn(textOf(element));
  if (!old || std::abs(*old - number) > kRounding) setText(element, fmt::format("{}", number + 0.0));
}

class Writer {
 public:
  Writer(pugi::xml_node root, BcfVersion version) : root_(root), version_(version) {}

  void setCamera(const Camera& camera) {
    std::vector<std::string> ignored;
    const std::optional<Camera> old = cameraOf(root_, ignored);
    removeNode(root_.child(camera.orthographic() ? "PerspectiveCamera" : "OrthogonalCamera"));
    const pugi::xml_node element = need(root_, camera.orthographic() ? "OrthogonalCamera" : "PerspectiveCamera");
    const glm::dmat3 axes = axesOf(camera);
    const auto turned = [&](int axis) { return !old || glm::distance(axesOf(*old)[axis], axes[axis]) > kRounding; };
    setPoint(element, "CameraViewPoint", camera.eye);
    if (turned(1) || turned(2) || !element.child("CameraDirection")) {
      setPoint(element, "CameraDirection", axes[2]);
      setPoint(element, "CameraUpVector", axes[1]);
    }
    setNumber(need(element, camera.orthographic() ? "ViewToWorldScale" : "FieldOfView"),
              camera.orthographic() ? camera.orthoHeightMetres : camera.fovDegrees);
    if (version_ == BcfVersion::k30 && !element.child("AspectRatio"))
      setNumber(need(element, "AspectRatio"), kAspectRatio);
  }

  void setMarks(const BcfMarks& marks) {
    const pugi::xml_node components = need(root_, "Components");
    // The old elements are set aside, so that each is written again with all that it holds.
    for (const pugi::xml_node element : allBelow(components, "Component")) {
      originals_.push_back(aside_.append_copy(element));
      removeNode(element);
    }
    version_ == BcfVersion::k20 ? writeFlagged(components, marks) : writeLists(components, marks);
    removeIfEmpty(components);
  }

  void addPlane(const glm::dvec4& given, const glm::dvec3& near) {
    const glm::dvec4 plane = given / glm::length(glm::dvec3(given));
    const glm::dvec3 normal(plane);
    const pugi::xml_node element = need(root_, "ClippingPlanes").append_child("ClippingPlane");
    setPoint(element, "Location", near - normal * glm::dot(normal, near) + normal * plane.w);
    setPoint(element, "Direction", normal);
  }

  void addLine(const BcfLine& line) {
    const pugi::xml_node element = need(root_, "Lines").append_child("Line");
    setPoint(element, "StartPoint", line[0]);
    setPoint(element, "EndPoint", line[1]);
  }

  /// `places` count the elements that `read` understands.
  template <class Read>
  void drop(const char* list, const char* name, const Read& read, const std::vector<std::size_t>& places) {
    if (places.empty()) return;
    const std::set<std::size_t> dropped(places.begin(), places.end());
    std::size_t place = 0;
    for (const pugi::xml_node element : childrenOf(root_.child(list), name)) {
      if (read(element) && dropped.contains(place++)) removeNode(element);
    }
    removeIfEmpty(root_.child(list));
  }

 private:
  [[nodiscard]] pugi::xml_node need(pugi::xml_node parent, const char* name) const {
    return needChild(parent, name, version_);
  }

  static void removeIfEmpty(pugi::xml_node element) {
    if (!element.find_child([](pugi::xml_node child) { return child.type() == pugi::node_element; }))
      removeNode(element);
  }

  void setPoint(pugi::xml_node parent, const char* name, const glm::dvec3& point) const {
    const pugi::xml_node element = need(parent, name);
    setNumber(need(element, "X"), point.x);
    setNumber(need(element, "Y"), point.y);
    setNumber(need(element, "Z"), point.z);
  }

  pugi::xml_node add(pugi::xml_node parent, const BcfComponent& component) const {
    if (component.origin) {
      pugi::xml_node element = parent.append_copy(originals_.at(*component.origin));
      for (const char* flag : {"Selected", "Visible", "Color"}) element.remove_attribute(flag);
      return element;
    }
    pugi::xml_node element = parent.append_child("Component");
    if (!component.ifcGuid.empty()) setAttribute(element, "IfcGuid", component.ifcGuid);
    if (component.authoringToolId.empty()) return element;
    if (!component.originatingSystem.empty())
      setText(element.append_child("OriginatingSystem"), component.originatingSystem);
    setText(element.append_child("AuthoringToolId"), component.authoringToolId);
    return element;
  }

  void writeList(pugi::xml_node list, const BcfComponents& components) const {
    for (const BcfComponent& component : components) add(list, component);
    removeIfEmpty(list);
  }

  void writeLists(pugi::xml_node components, const BcfMarks& marks) const {
    writeList(need(components, "Selection"), marks.selection);
    const pugi::xml_node visibility = need(components, "Visibility");
    setAttribute(visibility, "DefaultVisibility", marks.shownByDefault ? "true" : "false");
    writeList(need(visibility, "Exceptions"), marks.exceptions);
    pugi::xml_node coloring = need(components, "Coloring");
    std::map<std::optional<Colour>, pugi::xml_node> elements;
    for (const pugi::xml_node old : coloring.children("Color"))
      elements[colourIn(old.attribute("Color").value())] = old;
    for (const auto& [colour, coloured] : marks.colours) {
      pugi::xml_node& element = elements[colour];
      if (!element) setAttribute(element = coloring.append_child("Color"), "Color", textOf(colour));
      const pugi::xml_node list = version_ == BcfVersion::k30 ? need(element, "Components") : element;
      for (const BcfComponent& component : coloured) add(list, component);
    }
    for (const pugi::xml_node element : childrenOf(coloring, "Color")) {
      if (allBelow(element, "Component").empty()) removeNode(element);
    }
    removeIfEmpty(coloring);
  }

  void writeFlagged(pugi::xml_node components, const BcfMarks& marks) const {
    // A component has one element. gangway's id may differ from another tool's, so the GUID alone finds theirs.
    std::map<std::pair<std::string, std::string>, pugi::xml_node> elements;
    const auto flag = [&](const BcfComponent& component, const char* name, const std::string& value) {
      const auto theirs = component.ifcGuid.empty() ? elements.end() : elements.find({component.ifcGuid, ""});
      const bool byGuid =
          !component.ifcGuid.empty() && (component.origin ? !isOurs(*component.origin) : theirs != elements.end());
      pugi::xml_node& element = elements[{component.ifcGuid, byGuid ? "" : component.authoringToolId}];
      if (!element) element = add(components, component);
      setAttribute(element, name, value);
    };
    for (const bool old : {true, false}) {
      const auto flagAll = [&](const BcfComponents& list, const char* name, const std::string& value) {
        for (const BcfComponent& component : list) {
          if (component.origin.has_value() == old) flag(component, name, value);
        }
      };
      flagAll(marks.exceptions, "Visible", marks.shownByDefault ? "false" : "true");
      flagAll(marks.selection, "Selected", "true");
      for (const BcfColour& entry : marks.colours) flagAll(entry.components, "Color", textOf(entry.colour));
    }
  }

  [[nodiscard]] bool isOurs(std::size_t origin) const {
    return textOf(originals_.at(origin).child("OriginatingSystem")) == "gangway";
  }

  pugi::xml_node root_;
  BcfVersion version_;
  pugi::xml_document aside_;
  std::vector<pugi::xml_node> originals_;
};

}  // namespace

void applyChange(pugi::xml_node root, BcfVersion version, const BcfViewpointChange& change) {
  Writer writer(root, version);
  if (change.marks) writer.setMarks(*change.marks);
  if (change.camera) writer.setCamera(*change.camera);
  writer.drop("Lines", "Line", lineOf, change.droppedLines);
  writer.drop("ClippingPlanes", "ClippingPlane", planeOf, change.droppedPlanes);
  for (const BcfLine& line : change.addedLines) writer.addLine(line);
  for (const glm::dvec4& plane : change.addedPlanes) writer.addPlane(plane, change.lookedAt);
}

}  // namespace gangway::inline formats
