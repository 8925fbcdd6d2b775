#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// One section of an IfcFixedReferenceSweptAreaSolid or IfcSurfaceCurveSweptAreaSolid, swept along its directrix with
/// mitred corners, before the solid's own position. Throws BadInstance.
///
/// IFC++ sweeps these without regard to their reference, which turns a handrail or a duct on its side.
[[nodiscard]] Mesh guidedSweep(const Section& section, const Instance& solid, const IfcModel& model);

/// One section of an IfcRevolvedAreaSolid, turned about its axis, before the solid's own position. Throws BadInstance.
///
/// IFC++ leaves a whole turn with an open seam, is slow, and fails to cap some large tubes.
[[nodiscard]] Mesh revolve(const Section& section, const Instance& solid, const IfcModel& model);

/// An IfcSweptDiskSolid: a rod or a tube, with mitred corners. Throws BadInstance.
///
/// IFC++ is slow, and makes nothing of a radius under 1 mm.
[[nodiscard]] Mesh sweepDisk(const Instance& solid, const IfcModel& model);

}  // namespace gangway::packing
