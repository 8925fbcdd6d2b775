#pragma once

#include <glm/vec2.hpp>
#include <string>
#include <vector>

#include "libpack/import/cad/geometry/fineness.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

/// An outer outline followed by its holes, in metres.
using Section = std::vector<std::vector<glm::dvec2>>;

/// An IfcParameterizedProfileDef, such as an I beam, apart from its position.
struct StandardProfile {
  std::string type;
  /// The attributes after its position, as a file writes them.
  std::vector<std::string> dimensions;
  double metresPerUnit = 1;
  double radiansPerUnit = 1;
};

/// The IFC++ module's entry points. Lengths are in metres. Each gives an empty result if IFC++ fails.
struct IfcppModule {
  /// From IFCWALL to IfcWall.
  std::string (*spellType)(const std::string& capitals);
  Section (*section)(const StandardProfile& profile, Fineness fineness);
  /// Sections lie in the XY plane.
  Mesh (*extrude)(const Section& section, const glm::dvec3& along);
};

constexpr const char* kIfcppModuleName = "ifcpp";
constexpr const char* kIfcppModuleSymbol = "gangwayIfcppModule";

}  // namespace gangway::packing
