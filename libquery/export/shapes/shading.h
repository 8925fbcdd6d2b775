#pragma once

#include "libquery/export/shapes/shape.h"

namespace gangway::query {

/// Sets each triangle's `shading`. `twins` are as in Topology.
void findShading(Shape& shape, std::span<const std::uint32_t> twins);

}  // namespace gangway::query
