#pragma once

#include "librender/frame/culler.h"

namespace gangway::render::inline frame {
class Shading;
}

namespace gangway::render::raster {

/// Rasterises the cut's depth on all cores, from near to far, skipping the nodes and meshlets that are already hidden,
/// and hands GL just the triangles that are seen at some pixel. It reads geometry from main memory, reads nothing back
/// from GL and adds no frame of latency. `shading` must outlive it.
[[nodiscard]] std::unique_ptr<Culler> createCpuCuller(const Shading& shading);

/// The same rasteriser, but it names the meshlets that may be seen, for a pipe that has them in its pool.
[[nodiscard]] std::unique_ptr<Culler> createCpuMeshletCuller(const Shading& shading);

/// The same rasteriser, but its sets hold only labels: the pixels that each opaque meshlet owns.
[[nodiscard]] std::unique_ptr<Culler> createCpuLabeller(const Shading& shading);

}  // namespace gangway::render::raster
