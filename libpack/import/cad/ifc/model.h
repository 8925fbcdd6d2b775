#pragma once

#include "libpack/import/cad/geometry/fineness.h"
#include "libpack/import/cad/ifc/relations.h"
#include "libpack/import/cad/ifc/units.h"
#include "libpack/import/cad/ifcpp/module.h"

namespace gangway::packing {

/// What every step of reading one IFC file consults.
struct IfcModel {
  const ExchangeFile& file;
  IfcRelations relations;
  IfcUnits units;
  Fineness fineness;
  const IfcppModule& ifcpp;
};

/// Curves, profiles, mapped items and placements nest a few levels deep, and cuts a few hundred. More is a cycle.
constexpr int kDeepestIfcNesting = 1000;

/// For an instance that is valid IFC, and that IfcConvert may be able to draw.
[[noreturn]] inline void failUnsupported(const Instance& instance) { instance.fail("is beyond the built-in reader"); }

}  // namespace gangway::packing
