#include "librender/frame/occluders.h"

#include <algorithm>

#include "librender/frame/meshlets.h"

namespace gangway::render::inline frame {
namespace {

/// Smaller meshlets hide little, and cost as much to draw as they could save.
constexpr float kLeastPixelsPerTriangle = 24;

struct Candidate {
  MeshletRef ref;
  std::uint32_t triangles = 0;
  std::pair<bool, float> rank;
};

/// For each entry, whether it is one of the best occluders, or a finer or a coarser level of one.
std::vector<bool> namedAsBest(const Cut& cut) {
  std::vector<bool> named(cut.entries.size());
  for (std::uint32_t i = 0; cut.bestOccluders && i < cut.entries.size();) {
    const CutEntry& entry = cut.entries[i];
    const GridBox& bounds = entry.node->bounds;
    const bool coarser = entry.drawn && entry.node->children;
    const auto standsFor = [&](const GridBox& occluder) {
      return coarser ? bounds.contains(occluder) : bounds == occluder;
    };
    if (std::ranges::none_of(*cut.bestOccluders, standsFor)) {
      ++i;
      continue;
    }
    for (; i < entry.end; ++i) named[i] = true;
  }
  return named;
}

}  // namespace

std::vector<MeshletRef> occludersOf(const Cut& cut, std::uint64_t mostTriangles) {
  const std::vector<bool> named = namedAsBest(cut);
  std::vector<Candidate> candidates;
  std::uint64_t triangles = 0;
  for (const std::uint32_t index : cut.drawOrder) {
    const CutEntry& entry = cut.entries[index];
    const std::vector<Meshlet>& meshlets = entry.node->geometry.meshlets;
    for (std::uint32_t i = 0; (entry.seenBefore || named[index]) && i < meshlets.size(); ++i) {
      const PixelRect pixels = projectMeshlet(entry, i, cut.lens).pixels;
      if (pixels.empty() || !entry.opaqueTriangles(i).any()) continue;
      const glm::ivec2 size = pixels.max - pixels.min + 1;
      const float pixelsPerTriangle =
          static_cast<float>(size.x * size.y) / static_cast<float>(meshlets[i].triangleCount);
      if (pixelsPerTriangle < kLeastPixelsPerTriangle) continue;
      candidates.push_back({{index, i}, meshlets[i].triangleCount, {named[index], pixelsPerTriangle}});
      triangles += meshlets[i].triangleCount;
    }
  }
  if (triangles > mostTriangles) std::ranges::stable_sort(candidates, std::greater{}, &Candidate::rank);
  for (; triangles > mostTriangles; candidates.pop_back()) triangles -= candidates.back().triangles;
  std::vector<MeshletRef> occluders(candidates.size());
  std::ranges::transform(candidates, occluders.begin(), &Candidate::ref);
  return occluders;
}

}  // namespace gangway::render::inline frame
