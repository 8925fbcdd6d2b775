#include "libpack/cells/placing/floors.h"

#include <recastnavigation/Recast.h>
#include <tbb/parallel_for.h>
#include <algorithm>
#include <map>
#include <mutex>

#include "formats/store/placement.h"
#include "formats/store/strand.h"
#include "libpack/cells/casting/node_library.h"

namespace gangway::packing {
namespace {

// Recast voxelises one square of the plan at a time, with Y up. A voxel that any triangle touches is solid, so a
// grating is a floor.
constexpr double kSquareMetres = 16;
constexpr double kVoxelMetres = 0.125;
constexpr int kMarginVoxels = 8;
constexpr int kSideVoxels = static_cast<int>(kSquareMetres / kVoxelMetres) + 2 * kMarginVoxels;
constexpr double kLeastLayerMetres = 0.05;
constexpr double kMostLayers = 8000;
constexpr float kMostErrorMetres = 0.03F;

constexpr double kClimbMetres = 0.3;
/// The cosine of the steepest slope.
constexpr float kLeastLevelness = 0.75F;
/// From a wall or an edge.
constexpr int kClearVoxels = 2;
/// Smaller islands are the tops of equipment.
constexpr double kLeastSquareMetres = 4;
constexpr int kSpotVoxels = 4;
constexpr double kSpotMetres = kSpotVoxels * kVoxelMetres;

template <class T, void (*kFree)(T*)>
std::unique_ptr<T, void (*)(T*)> owned(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return {object, kFree};
}

/// Recast fails only for want of memory.
void mustFit(bool done) {
  if (!done) throw std::bad_alloc();
}

std::vector<NodeAddress> nodesIn(NodeLibrary& library, const Box& box) {
  return library.cut([&](const NodeHeader& header, const Box& bounds) {
    if (!bounds.overlaps(box)) return NodeLibrary::Choice::kSkip;
    return header.errorMetres > kMostErrorMetres ? NodeLibrary::Choice::kRefine : NodeLibrary::Choice::kTake;
  });
}

bool holdsAnything(NodeLibrary& library, const Box& box) {
  bool found = false;
  const auto choose = [&](const NodeHeader& header, const Box& bounds) {
    if (found || !bounds.overlaps(box)) return NodeLibrary::Choice::kSkip;
    found = header.errorMetres <= kMostErrorMetres;
    return NodeLibrary::Choice::kRefine;
  };
  return !library.cut(choose).empty() || found;
}

/// Lists the squares of `block` that hold anything. It is a whole number of them each way.
void findSquares(NodeLibrary& library, const Box& block, std::size_t most, std::vector<Box>& squares) {
  if (squares.size() > most || !holdsAnything(library, block)) return;
  const int axis = block.size().x >= block.size().y ? 0 : 1;
  const double count = std::round(block.size()[axis] / kSquareMetres);
  if (count <= 1) return squares.push_back(block);
  Box low = block;
  Box high = block;
  low.max[axis] = high.min[axis] = block.min[axis] + std::floor(count / 2) * kSquareMetres;
  findSquares(library, low, most, squares);
  findSquares(library, high, most, squares);
}

/// Lays each strand flat, as it is seen from above, and as wide as the gaps that its level may have opened beside it. A
/// grating is then still a floor.
void layStrandsFlat(Geometry& geometry, float errorMetres) {
  const glm::vec3 down(0, 0, -1);
  for (const Meshlet& meshlet : geometry.meshlets) {
    for (std::size_t i = 0; meshlet.kind == SurfaceKind::kStrands && i < meshlet.vertexCount; i += kStrandVertices) {
      const auto strand = std::span(geometry.vertices).subspan(meshlet.firstVertex + i).first<kStrandVertices>();
      const std::array corners = facingEye(strand, geometry.paints[strand[0].paint].section, {down, down});
      const glm::vec3 across = glm::cross(down, strand[2].position - strand[0].position);
      const glm::vec3 aside = errorMetres * across / (glm::length(across) + 1e-20F);
      for (std::size_t k = 0; k < kStrandVertices; ++k)
        strand[k].position = (corners[k & 2].position + corners[k | 1].position) / 2.0F + (k % 2 == 0 ? -aside : aside);
    }
  }
}

void voxelise(const Geometry& geometry, const glm::dvec3& corner, int climbLayers, rcHeightfield& field) {
  rcContext context(false);
  const glm::vec3 offset = geometry.origin - corner;
  for (const Meshlet& meshlet : geometry.meshlets) {
    const Vertex* vertices = &geometry.vertices[meshlet.firstVertex];
    for (const MeshletTriangle& triangle :
         std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount)) {
      std::array<glm::vec3, 3> points{};
      for (std::size_t i = 0; i < 3; ++i) points[i] = vertices[triangle[i]].position + offset;
      const glm::vec3 normal = glm::cross(points[1] - points[0], points[2] - points[0]);
      // The bottom of a solid is a floor only from inside it.
      const float up = meshlet.kind == SurfaceKind::kSolid ? normal.z : std::abs(normal.z);
      const unsigned char area = up > kLeastLevelness * glm::length(normal) ? RC_WALKABLE_AREA : RC_NULL_AREA;
      for (glm::vec3& point : points) std::swap(point.y, point.z);
      mustFit(rcRasterizeTriangle(&context, &points[0].x, &points[1].x, &points[2].x, area, field, climbLayers));
    }
  }
}

/// A spot for each few voxels of the plan, and for each floor above them.
std::vector<EyeSpot> spotsOf(const rcCompactHeightfield& open, const glm::dvec3& corner) {
  std::map<std::pair<int, int>, std::vector<double>> floors;
  for (int y = kMarginVoxels; y < kSideVoxels - kMarginVoxels; ++y) {
    for (int x = kMarginVoxels; x < kSideVoxels - kMarginVoxels; ++x) {
      const rcCompactCell& column = open.cells[x + y * kSideVoxels];
      for (const rcCompactSpan& span : std::span(open.spans + column.index, column.count)) {
        if (span.reg == 0) continue;
        std::vector<double>& heights = floors[{x / kSpotVoxels, y / kSpotVoxels}];
        const double height = span.y * double{open.ch};
        const auto isSame = [&](double known) { return std::abs(known - height) < kEyeLayerMetres; };
        if (std::ranges::none_of(heights, isSame)) heights.push_back(height);
      }
    }
  }
  std::vector<EyeSpot> spots;
  for (const auto& [place, heights] : floors) {
    const glm::dvec2 middle = (glm::dvec2(place.first, place.second) + 0.5) * kSpotMetres;
    for (const double height : heights)
      spots.push_back({corner + glm::dvec3(middle, height + kEyeHeightMetres), kSpotMetres, kEyeLayerMetres});
  }
  return spots;
}

std::vector<EyeSpot> spotsInSquare(NodeLibrary& library, const Box& square, double headroomMetres) {
  const Store& store = library.store();
  const glm::dvec3 margin(kMarginVoxels * kVoxelMetres, kMarginVoxels * kVoxelMetres, 0);
  Box box{square.min - margin, square.max + margin};
  const std::vector<NodeAddress> nodes = nodesIn(library, box);
  Box filled;
  for (const NodeAddress& node : nodes) filled.add(store.grid().metresOf(node.bounds));
  box.min.z = std::max(box.min.z, std::floor(filled.min.z) - 1);
  box.max.z = std::min(box.max.z, filled.max.z + 1);
  const double layerMetres = std::max(kLeastLayerMetres, box.size().z / kMostLayers);
  const auto climbLayers = static_cast<int>(std::ceil(kClimbMetres / layerMetres));
  const int headroomLayers = std::max(static_cast<int>(headroomMetres / layerMetres), 3);

  rcContext context(false);
  const auto solid = owned<rcHeightfield, rcFreeHeightField>(rcAllocHeightfield());
  const glm::vec3 low(0);
  const glm::vec3 high(box.size().x, box.size().z, box.size().y);
  mustFit(rcCreateHeightfield(&context, *solid, kSideVoxels, kSideVoxels, &low.x, &high.x, kVoxelMetres,
                              static_cast<float>(layerMetres)));
  for (const NodeAddress& node : nodes) {
    Geometry geometry = std::move(store.readChosen(node.key, std::uint64_t{1} << node.sibling)[node.sibling].geometry);
    if (node.placement) placeGeometry(geometry, *node.placement, store.grid());
    layStrandsFlat(geometry, node.errorMetres);
    voxelise(geometry, box.min, climbLayers, *solid);
  }
  rcFilterLowHangingWalkableObstacles(&context, climbLayers, *solid);
  rcFilterLedgeSpans(&context, headroomLayers, climbLayers, *solid);
  rcFilterWalkableLowHeightSpans(&context, headroomLayers, *solid);
  const auto open = owned<rcCompactHeightfield, rcFreeCompactHeightfield>(rcAllocCompactHeightfield());
  mustFit(rcBuildCompactHeightfield(&context, headroomLayers, climbLayers, *solid, *open));
  if (open->spanCount == 0) return {};
  mustFit(rcErodeWalkableArea(&context, kClearVoxels, *open));
  constexpr auto kLeastVoxels = static_cast<int>(kLeastSquareMetres / (kVoxelMetres * kVoxelMetres));
  mustFit(rcBuildRegionsMonotone(&context, *open, kMarginVoxels, kLeastVoxels, 0));
  return spotsOf(*open, box.min);
}

}  // namespace

std::vector<EyeSpot> spotsAboveFloors(NodeLibrary& library, const Box& within, double headroomMetres,
                                      std::size_t mostSpots, const BuildProgress& progress) {
  const auto tooMany = [&] {
    return FileError(library.store().path(), "it has more floor than --memory has room to place cells on",
                     "give more --memory, or choose a part of it with --within");
  };
  const Box model = library.store().manifest().bounds.grown(1);
  const double reachMetres = kEyeHeightMetres + headroomMetres;
  Box block{glm::max(model.min, within.min - glm::dvec3(0, 0, reachMetres)),
            glm::min(model.max, within.max + glm::dvec3(0, 0, reachMetres))};
  if (!block.contains(block.centre())) return {};
  for (int axis = 0; axis < 2; ++axis) {
    block.min[axis] = std::floor(block.min[axis] / kSquareMetres) * kSquareMetres;
    block.max[axis] = (std::floor(block.max[axis] / kSquareMetres) + 1) * kSquareMetres;
  }
  std::vector<Box> squares;
  findSquares(library, block, mostSpots, squares);
  if (squares.size() > mostSpots) throw tooMany();

  std::vector<EyeSpot> spots;
  std::mutex mutex;
  std::size_t done = 0;
  tbb::parallel_for(std::size_t{0}, squares.size(), [&](std::size_t i) {
    std::vector<EyeSpot> found = spotsInSquare(library, squares[i], headroomMetres);
    std::erase_if(found, [&](const EyeSpot& spot) { return !within.contains(spot.centreMetres); });
    const std::scoped_lock lock(mutex);
    if (spots.size() + found.size() > mostSpots) throw tooMany();
    spots.insert(spots.end(), found.begin(), found.end());
    progress("finding floors", "squares", ++done, squares.size());
  });
  std::ranges::sort(spots, {}, [](const EyeSpot& spot) {
    return std::tuple(spot.centreMetres.x, spot.centreMetres.y, spot.centreMetres.z);
  });
  return spots;
}

}  // namespace gangway::packing
