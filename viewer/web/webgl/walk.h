#pragma once

#include <optional>
#include <unordered_map>

#include "librender/frame/open_cut.h"
#include "librender/frame/visible_set.h"
#include "librender/frame/z_pyramid.h"
#include "viewer/web/webgl/canvas.h"
#include "viewer/web/webgl/meshlet_painter.h"

namespace gangway::viewer::web::webgl {

/// What a frame saw of a node.
struct Sighting {
  /// Its children stood for it.
  bool refined = false;
  /// A bit for each 64th of its meshlets.
  std::uint64_t meshlets = 0;
};

/// The nodes may be gone. Another that takes the address of one is at worst drawn needlessly.
using Sightings = std::unordered_map<const paging::PagedNode*, Sighting>;

/// Draws one frame. What the frame before saw is drawn first, and then whatever that does not hide, from near to far.
/// A box is tested only against this frame's own depths, so nothing that is visible is ever left out.
class Walk {
 public:
  /// The arguments must outlive it.
  Walk(render::OpenCut& cut, const Grid& grid, Canvas& canvas, MeshletPainter& painter)
      : cut_(cut), lens_(cut.lens()), grid_(grid), canvas_(canvas), painter_(painter) {}

  /// Call it once, on a canvas that has been cleared.
  void draw(paging::Page& root, const Sightings& before);

  Sightings sightings;
  render::Findings findings;
  /// The nodes that may be visible and are too coarse, whose children are not in memory.
  std::vector<paging::Wish> standIns;
  std::uint64_t triangles = 0;

 private:
  struct Met {
    paging::PagedNode* node = nullptr;
    render::ScreenBox box;
    float errorPixels = 0;

    bool operator<(const Met& other) const { return box.nearness < other.box.nearness; }
  };

  /// With a null `before`, the page has replaced a node that was seen.
  void drawOccluders(paging::Page& page, const Sightings* before);
  void drawRest(paging::Page& root);
  void drawVisible(const render::CutEntry& entry);
  void drawBlended();
  void findNeeds();
  void readDepths();

  render::OpenCut& cut_;
  const render::Lens& lens_;
  Grid grid_;
  Canvas& canvas_;
  MeshletPainter& painter_;

  /// The meshlets that were drawn first, as in a Sighting.
  std::unordered_map<const paging::PagedNode*, std::uint64_t> occluders_;
  std::optional<render::ZPyramid> pyramid_;
  /// How many triangles had been drawn when that was read.
  std::uint64_t readAfterTriangles_ = 0;
  std::vector<Met> coarse_;
  std::vector<render::CutEntry> blendedEntries_;
  std::vector<std::pair<float, render::MeshletRef>> blended_;
};

}  // namespace gangway::viewer::web::webgl
