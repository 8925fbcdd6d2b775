#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "formats/documents/bcf/bcf_schema.h"
#include "formats/documents/bcf/bcf_viewpoint.h"

namespace gangway::inline formats {
namespace {

/// Beyond this, a metre's step from the eye is lost in rounding.
constexpr double kMaxMetres = 1e12;

std::optional<double> numberAt(pugi::xml_node parent, const char* name) {
  const std::optional<double> number = numberIn(textOf(parent.child(name)));
  return number && std::abs(*number) < kMaxMetres ? number : std::nullopt;
}

std::optional<glm::dvec3> pointAt(pugi::xml_node parent, const char* name) {
  const pugi::xml_node point = parent.child(name);
  const std::optional<double> x = numberAt(point, "X");
  const std::optional<double> y = numberAt(point, "Y");
  const std::optional<double> z = numberAt(point, "Z");
  return x && y && z ? std::optional(glm::dvec3(*x, *y, *z)) : std::nullopt;
}

std::optional<glm::dvec3> directionAt(pugi::xml_node parent, const char* name) {
  const std::optional<glm::dvec3> direction = pointAt(parent, name);
  return direction && glm::length(*direction) > 1e-12 ? std::optional(glm::normalize(*direction)) : std::nullopt;
}

class MarksReader {
 public:
  MarksReader(pugi::xml_node components, std::vector<std::string>& faults) : components_(components), faults_(faults) {
    for (const pugi::xml_node element : allBelow(components, "Component"))
      origins_.emplace(element.internal_object(), origins_.size());
  }

  BcfMarks read() {
    const pugi::xml_node visibility = components_.child("Visibility");
    BcfMarks marks{.exceptions = below(visibility), .selection = below(components_.child("Selection"))};
    // Version 3.0 makes false the default. A viewpoint that would then show nothing at all cannot mean that.
    marks.shownByDefault = truthAt(visibility, "DefaultVisibility").value_or(marks.exceptions.empty());
    for (const pugi::xml_node element : components_.child("Coloring").children("Color")) {
      if (const std::optional<Colour> colour = colourAt(element)) marks.colours.push_back({*colour, below(element)});
    }
    readFlagged(marks);
    return marks;
  }

 private:
  /// Version 2.0 has one list, with flags. If it hides nothing, and lists something for being visible rather than for
  /// being selected or coloured, it lists all that is visible.
  void readFlagged(BcfMarks& marks) {
    BcfComponents shown;
    bool isolates = false;
    std::map<Colour, BcfComponents> colours;
    for (const pugi::xml_node element : components_.children("Component")) {
      const BcfComponent component = componentOf(element);
      const bool selected = truthAt(element, "Selected").value_or(false);
      const std::optional<bool> visible = truthAt(element, "Visible");
      const std::optional<Colour> colour = colourAt(element);
      if (selected) marks.selection.push_back(component);
      if (colour) colours[*colour].push_back(component);
      (visible.value_or(true) ? shown : marks.exceptions).push_back(component);
      isolates = isolates || visible.value_or(!selected && !element.attribute("Color"));
    }
    for (auto& [colour, coloured] : colours) marks.colours.push_back({colour, std::move(coloured)});
    if (!isolates || !marks.exceptions.empty() || components_.child("Visibility")) return;
    marks.shownByDefault = false;
    marks.exceptions = std::move(shown);
  }

  [[nodiscard]] BcfComponent componentOf(pugi::xml_node element) const {
    return {trimmed(element.attribute("IfcGuid").value()), trimmed(textOf(element.child("AuthoringToolId"))),
            origins_.at(element.internal_object()), trimmed(textOf(element.child("OriginatingSystem")))};
  }

  [[nodiscard]] BcfComponents below(pugi::xml_node parent) const {
    BcfComponents components;
    for (const pugi::xml_node element : allBelow(parent, "Component")) components.push_back(componentOf(element));
    return components;
  }

  template <class Value>
  std::optional<Value> valueAt(pugi::xml_node element, const char* name, std::optional<Value> (*in)(std::string_view)) {
    const std::string text = trimmed(element.attribute(name).value());
    const std::optional<Value> value = in(text);
    if (!value && !text.empty()) faults_.push_back(fmt::format("the {} '{}' is not understood", name, text));
    return value;
  }
  std::optional<bool> truthAt(pugi::xml_node element, const char* name) { return valueAt(element, name, truthIn); }
  std::optional<Colour> colourAt(pugi::xml_node element) { return valueAt(element, "Color", colourIn); }

  pugi::xml_node components_;
  std::vector<std::string>& faults_;
  std::unordered_map<const void*, std::size_t> origins_;
};

}  // namespace

std::optional<Camera> cameraOf(pugi::xml_node root, std::vector<std::string>& faults) {
  const bool perspective = !root.child("PerspectiveCamera").empty();
  const pugi::xml_node element = root.child(perspective ? "PerspectiveCamera" : "OrthogonalCamera");
  if (!element) return std::nullopt;
  const std::optional<glm::dvec3> eye = pointAt(element, "CameraViewPoint");
  const std::optional<glm::dvec3> direction = directionAt(element, "CameraDirection");
  if (!eye || !direction) {
    faults.push_back(fmt::format("the {} cannot be used, so the view takes in all that it shows",
                                 eye ? "CameraDirection" : "CameraViewPoint"));
    return std::nullopt;
  }
  Camera camera{*eye, *eye + *direction};
  const std::optional<glm::dvec3> up = directionAt(element, "CameraUpVector");
  if (!up) faults.emplace_back("the CameraUpVector cannot be used, so Z is up");
  camera.up = up.value_or(camera.up);
  const char* lens = perspective ? "FieldOfView" : "ViewToWorldScale";
  const double number = numberAt(element, lens).value_or(0);
  if (perspective ? number >= 0.01 && number <= 179 : number >= kLeastOrthoHeightMetres) {
    (perspective ? camera.fovDegrees : camera.orthoHeightMetres) = number;
  } else {
    faults.push_back(fmt::format("the {} '{}' cannot be drawn, so the view has a field of {} degrees", lens,
                                 trimmed(textOf(element.child(lens))), camera.fovDegrees));
  }
  return camera;
}

std::optional<glm::dvec4> planeOf(pugi::xml_node element) {
  const std::optional<glm::dvec3> normal = directionAt(element, "Direction");
  const std::optional<glm::dvec3> location = pointAt(element, "Location");
  return normal && location ? std::optional(glm::dvec4(*normal, glm::dot(*normal, *location))) : std::nullopt;
}

std::optional<BcfLine> lineOf(pugi::xml_node element) {
  const std::optional<glm::dvec3> from = pointAt(element, "StartPoint");
  const std::optional<glm::dvec3> to = pointAt(element, "EndPoint");
  return from && to ? std::optional(BcfLine{*from, *to}) : std::nullopt;
}

BcfViewpoint readViewpoint(pugi::xml_node root, std::vector<std::string>& faults) {
  BcfViewpoint viewpoint{.camera = cameraOf(root, faults),
                         .marks = MarksReader(root.child("Components"), faults).read()};
  const auto readAll = [&](const char* parent, const char* name, auto read, auto& list) {
    for (const pugi::xml_node element : root.child(parent).children(name)) {
      const auto value = read(element);
      if (value) list.push_back(*value);
      if (!value) faults.push_back(fmt::format("a {} cannot be used", name));
    }
  };
  readAll("Lines", "Line", lineOf, viewpoint.lines);
  readAll("ClippingPlanes", "ClippingPlane", planeOf, viewpoint.planes);
  return viewpoint;
}

}  // namespace gangway::inline formats
