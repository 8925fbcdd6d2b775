#include "librender/raster/caps.h"

#include <algorithm>

#include "libbase/geometry/morton.h"

namespace gangway::render::raster {
namespace {

constexpr std::size_t kMostPatchCaps = 4096;
/// Nearer than anything can be, and low enough for floats to tell whole numbers above it apart.
constexpr float kLeastCapHeight = 1 << 20;

/// Corners that follow each other closely are shared, as those of a fan are.
void addTriangle(Geometry& geometry, const std::array<Vertex, 3>& corners) {
  constexpr std::size_t kRecent = 4;
  if (geometry.meshlets.empty() || geometry.meshlets.back().vertexCount + corners.size() > kMaxMeshletVertices ||
      geometry.meshlets.back().triangleCount == kMaxMeshletTriangles) {
    geometry.meshlets.push_back({.firstVertex = static_cast<std::uint32_t>(geometry.vertices.size()),
                                 .firstTriangle = static_cast<std::uint32_t>(geometry.triangles.size())});
  }
  Meshlet& meshlet = geometry.meshlets.back();
  MeshletTriangle& triangle = geometry.triangles.emplace_back();
  ++meshlet.triangleCount;
  for (std::size_t k = 0; k < 3; ++k) {
    const auto same = [&](std::size_t index) {
      const Vertex& vertex = geometry.vertices[meshlet.firstVertex + index];
      return vertex.paint == corners[k].paint && vertex.position == corners[k].position;
    };
    std::size_t index = meshlet.vertexCount - std::min<std::size_t>(meshlet.vertexCount, kRecent);
    while (index < meshlet.vertexCount && !same(index)) ++index;
    triangle[k] = static_cast<std::uint8_t>(index);
    if (index < meshlet.vertexCount) continue;
    ++meshlet.vertexCount;
    geometry.vertices.push_back(corners[k]);
    meshlet.bounds.add(corners[k].position);
  }
}

/// Gives the pixels whose ids are from `firstId` on the nearness of `plane`, one of the lens's sections.
void layOnPlane(Tile& tile, std::uint32_t firstId, const Optics& optics, const glm::dvec4& plane) {
  // In the coordinates of `toScreen`, the plane is dot(slope, p) + atEye = 0.
  const glm::dvec3 slope = glm::dvec3(plane) * glm::dmat3(optics.fromScreen);
  const double atEye = glm::dot(plane, glm::dvec4(optics.eye, 1));
  const double bias = double{kDepthBiasPerRank} * kTopRank;
  const glm::dvec3 byPixel = optics.orthographic ? glm::dvec3(slope.x, slope.y, atEye) * ((1 - bias) / slope.z)
                                                 : slope * (-(1 + bias) / atEye);
  const glm::dvec2 corner = glm::dvec2(tile.pixels.min) + 0.5 - glm::dvec2(optics.sizePixels) / 2.0;
  const auto step = static_cast<float>(byPixel.x);
  for (int y = tile.window.min.y; y <= tile.window.max.y; ++y) {
    const auto first = static_cast<float>(glm::dot(byPixel, glm::dvec3(corner.x, corner.y + y, 1)));
    for (int x = tile.window.min.x; x <= tile.window.max.x; ++x) {
      if (tile.valueAt(x, y) >= static_cast<std::int32_t>(firstId))
        tile.runAt(x, y).nearness[x % kBlockPixels] = first + step * static_cast<float>(x);
    }
  }
}

Colour dimmed(Colour colour, float share) {
  const auto dim = [share](float channel) { return static_cast<std::uint8_t>(channel * share + 0.49F); };
  return {dim(colour.red), dim(colour.green), dim(colour.blue), colour.alpha};
}

/// Gives each id a darker twin, for its pixels on the lines.
void hatch(Tile& tile, int pitchPixels) {
  const std::uint32_t count = tile.nextId - 1;
  tile.nextId += count;
  tile.makeRoom();
  for (std::uint32_t id = 1; id <= count; ++id) {
    tile.shades[id + count].colour = dimmed(tile.shades[id].colour, kHatchOnLine);
    tile.shades[id].colour = dimmed(tile.shades[id].colour, kHatchOffLine);
  }
  const int linePixels = static_cast<int>(std::ceil(kHatchShare * static_cast<float>(pitchPixels) - 0.5F));
  for (int y = tile.window.min.y; y <= tile.window.max.y; ++y) {
    const int start = (tile.pixels.min.y + y - tile.pixels.min.x) % pitchPixels - pitchPixels;
    for (int line = start; line <= tile.window.max.x; line += pitchPixels) {
      for (int x = std::max(line, tile.window.min.x); x < std::min(line + linePixels, tile.window.max.x + 1); ++x) {
        std::int32_t& id = tile.runAt(x, y).values[x % kBlockPixels];
        if (id != 0) id += static_cast<std::int32_t>(count);
      }
    }
  }
}

}  // namespace

std::vector<Caps::Patch> Caps::patchesOf(const Slicer& slicer, const glm::dvec3& origin) const {
  const std::span<const CapShape* const> caps = slicer.caps();
  Box bounds;
  for (const CapShape* cap : caps) {
    if (!cap->corners.empty()) bounds.add(glm::dvec3(cap->corners[0], 0));
  }
  std::vector<std::pair<std::uint64_t, std::size_t>> order;
  for (std::size_t i = 0; i < caps.size(); ++i) {
    if (caps[i]->corners.empty()) continue;
    const glm::dvec3 place =
        (glm::dvec3(caps[i]->corners[0], 0) - bounds.min) / (bounds.longestSide() + grid_.stepMetres());
    order.emplace_back(mortonCodeOf(GridPoint(place * 65536.0)), i);
  }
  std::ranges::sort(order);

  const PackedNormal normal = packNormal(glm::vec3(slicer.plane()));
  std::vector<Patch> patches;
  for (const auto& [code, index] : order) {
    if (patches.empty() || patches.back().palette.size() == kMostPatchCaps) patches.push_back({{.origin = origin}});
    Patch& patch = patches.back();
    const CapShape& cap = *caps[index];
    const auto paint = static_cast<std::uint16_t>(patch.palette.size());
    patch.palette.push_back({shading_.lit({cap.colour}, normal, false)});
    patch.palette.back().colour.alpha = kTopRank;
    patch.heights.push_back(kLeastCapHeight + static_cast<float>(caps.size() - index));
    const auto vertexAt = [&](std::size_t i) {
      return Vertex{slicer.metresOf(cap.corners[i]) - origin, normal, paint};
    };
    for (std::size_t i = 0; i < cap.corners.size(); i += 3)
      addTriangle(patch.geometry, {vertexAt(i), vertexAt(i + 1), vertexAt(i + 2)});
  }
  return patches;
}

void Caps::update(OpenCut& cut, paging::Page& root, std::span<const Optics> eyes) {
  const query::Review* review = cut.view().review.get();
  const std::span<const glm::dvec4> planes = review != nullptr ? review->sections() : std::span<const glm::dvec4>();
  while (sections_.size() > planes.size()) sections_.pop_back();
  for (std::size_t i = 0; i < planes.size(); ++i) {
    if (i == sections_.size()) sections_.push_back({Slicer(planes[i], grid_)});
    Section& section = sections_[i];
    if (section.slicer.plane() != planes[i]) section = {Slicer(planes[i], grid_)};
    if (std::ranges::none_of(eyes, [i](const Optics& eye) { return eye.seesCapsOf(eye.sections[i]); })) continue;
    std::vector<CutEntry> entries;
    cut.addCrossing(root, planes[i], entries);
    std::vector<const CutEntry*> pointers(entries.size());
    std::ranges::transform(entries, pointers.begin(), [](const CutEntry& entry) { return &entry; });
    if (section.slicer.slice(pointers)) section.patches = patchesOf(section.slicer, cut.lens().anchor);
  }
}

void Caps::draw(TileWalk& walk, const Optics& optics) const {
  Tile& tile = walk.tile();
  for (std::size_t i = 0; i < sections_.size(); ++i) {
    if (sections_[i].patches.empty() || !optics.seesCapsOf(optics.sections[i])) continue;
    // A cap lies in its own section, which would cut it as rounding falls.
    Optics others = optics;
    std::erase(others.sections, optics.sections[i]);
    const std::uint32_t firstId = tile.nextId;
    for (const Patch& patch : sections_[i].patches) {
      const Pose pose{optics.fromAnchor(patch.geometry.origin)};
      const Stroke stroke{.palette = patch.palette, .heights = patch.heights};
      const std::vector<Meshlet>& meshlets = patch.geometry.meshlets;
      const auto drawOne = [&](std::size_t index, const BoxInTile&) {
        walk.drawer().draw(tile, others, patch.geometry, meshlets[index], pose, true,
                           TriangleMask::before(meshlets[index].triangleCount), stroke);
      };
      walk.locate(pose, Sights(optics, tile.pixels, pose), {&meshlets[0].bounds, sizeof(Meshlet), meshlets.size()},
                  drawOne);
    }
    if (tile.nextId > firstId) layOnPlane(tile, firstId, optics, optics.sections[i]);
  }
  if (tile.nextId > 1) hatch(tile, hatchPitchPixels(optics.sizePixels.y));
}

}  // namespace gangway::render::raster
