#pragma once

#include "librender/frame/back_end.h"
#include "librender/frame/paged_tree.h"
#include "viewer/web/webgl/canvas.h"
#include "viewer/web/webgl/meshlet_painter.h"

namespace gangway::viewer::web::webgl {

/// All that a context holds, and loses.
struct Device {
  /// Throws Refusal.
  explicit Device(std::uint64_t ringBytes) : painter(ringBytes) {}

  Canvas canvas;
  MeshletPainter painter;
};

/// False if it has sections or polish, which are left to the rasteriser.
[[nodiscard]] bool canDraw(const render::View& view);

/// It shares the rasteriser's tree. `device` must outlive it, and be present whenever a frame is drawn. Culling throws
/// Refusal. Depths that are read back keep the bias of their rank.
[[nodiscard]] std::unique_ptr<render::BackEnd> createBackEnd(const Grid& grid, std::optional<Device>& device);

}  // namespace gangway::viewer::web::webgl
