#pragma once

#include "formats/documents/bcf/bcf_edit.h"
#include "formats/documents/bcf/xml.h"

namespace gangway::inline formats {

// A viewpoint's file, given as its root. Only the other bcf_ files of this folder use these.

constexpr const char* kViewpointRoot = "VisualizationInfo";

/// Without its GUID. What cannot be understood is passed over, and added to `faults`.
[[nodiscard]] BcfViewpoint readViewpoint(pugi::xml_node root, std::vector<std::string>& faults);

/// Each gives nothing unless the element makes sense.
[[nodiscard]] std::optional<Camera> cameraOf(pugi::xml_node root, std::vector<std::string>& faults);
[[nodiscard]] std::optional<glm::dvec4> planeOf(pugi::xml_node element);
[[nodiscard]] std::optional<BcfLine> lineOf(pugi::xml_node element);

/// All of `change` but its snapshot.
void applyChange(pugi::xml_node root, BcfVersion version, const BcfViewpointChange& change);

}  // namespace gangway::inline formats
