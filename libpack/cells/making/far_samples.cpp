#include "libpack/cells/making/far_samples.h"

#include <tbb/parallel_for.h>

#include "formats/store/lighting.h"

namespace gangway::packing {
namespace {

/// Each task casts a square of so many texels each way.
constexpr int kBlockTexels = 32;

struct Sample {
  float nearness = 0;
  glm::vec3 colour{kBackground.red, kBackground.green, kBackground.blue};
  bool sky = true;
};

Colour colourOf(const glm::vec3& colour, bool sky) {
  const glm::u8vec3 bytes(colour + 0.5F);
  return {bytes.x, bytes.y, bytes.z, static_cast<std::uint8_t>(sky ? 0 : 255)};
}

/// The share of each tile's even rays that ended beyond the box.
void findExposure(const FarField& field, std::span<const RayEnd> ends, FarSamples& faces) {
  const int tiles = field.sideTexels / kTileTexels;
  const auto reachMetres = static_cast<float>(field.cullBox.size().x / 2);
  const float tilesPerRay = static_cast<float>(kCubeFaces * tiles * tiles) / static_cast<float>(ends.size());
  std::array<SquareOf<float>, kCubeFaces> shares;
  shares.fill(SquareOf<float>(tiles));
  for (const RayEnd& end : ends) {
    const float reach = reachOf(end.point);
    if (!end.sky && reach <= reachMetres) continue;
    const int axis = std::abs(end.point.x) == reach ? 0 : std::abs(end.point.y) == reach ? 1 : 2;
    const glm::vec2 place = glm::vec2(end.point[(axis + 1) % 3], end.point[(axis + 2) % 3]) / reach;
    const glm::ivec2 tile = glm::min(glm::ivec2((place + 1.0F) * (static_cast<float>(tiles) / 2)), tiles - 1);
    shares[2 * axis + (end.point[axis] < 0 ? 1 : 0)][tile] += tilesPerRay;
  }
  // Rays are few for a tile, so it shares with its neighbours.
  for (int face = 0; face < kCubeFaces; ++face) {
    SquareOf<float>& exposure = faces[face].exposure = SquareOf<float>(tiles);
    for (int i = 0; i < tiles * tiles; ++i) {
      const glm::ivec2 tile(i % tiles, i / tiles);
      float sum = 3 * shares[face][tile];
      for (int k = 0; k < 9; ++k)
        sum += shares[face][glm::clamp(tile + glm::ivec2(k % 3 - 1, k / 3 - 1), 0, tiles - 1)];
      exposure[tile] = sum / 12 < 0.02F ? 0 : std::min(sum / 12, 1.0F);
    }
  }
}

class BlockCaster {
 public:
  BlockCaster(const CutScene& scene, const FarField& field, int face, glm::ivec2 first)
      : caster_(scene), field_(field), face_(face), first_(first) {}

  void fill(FaceSamples& samples) {
    constexpr int kTiles = kBlockTexels / kTileTexels;
    for (const bool exposed : {false, true}) {
      for (int i = 0; i < kTiles * kTiles; ++i) {
        const glm::ivec2 corner = first_ + glm::ivec2(i % kTiles, i / kTiles) * kTileTexels;
        if ((samples.exposure[corner / kTileTexels] > 0) != exposed) continue;
        exposed ? fillExposed(corner, samples) : fillHidden(corner, samples);
      }
    }
  }

 private:
  Sample cast(const glm::vec2& texels) {
    const glm::vec2 place = texels * (2.0F / static_cast<float>(field_.sideTexels)) - 1.0F;
    const std::span<const RayHit> hits = caster_.cast({{}, throughFace(face_, place), field_.nearestMetres});
    Sample sample;
    for (auto hit = hits.rbegin(); hit != hits.rend(); ++hit) {
      // Glass in the overlap is drawn with the near geometry.
      if (!hit->opaque() && hit->distance <= field_.cullBox.size().x / 2) continue;
      const Colour lit = caster_.litColourOf(*hit);
      sample.colour =
          glm::mix(sample.colour, glm::vec3(lit.red, lit.green, lit.blue), static_cast<float>(lit.alpha) / 255);
      sample.sky = false;
      // What is too far to tell from the sky still differs from it.
      if (hit->opaque())
        sample.nearness = std::max(DepthMesh::kFullNearness * field_.nearestMetres / hit->distance, 1.0F);
    }
    return sample;
  }

  const Sample& atCorner(glm::ivec2 corner) {
    std::optional<Sample>& sample = corners_[corner - first_];
    if (!sample) sample = cast(corner);
    return *sample;
  }

  /// The corners along a block's far sides are the next block's, if there is one.
  void setNearness(glm::ivec2 corner, float nearness, FaceSamples& samples) const {
    for (int axis = 0; axis < 2; ++axis) {
      if (corner[axis] == first_[axis] + kBlockTexels && corner[axis] < field_.sideTexels) return;
    }
    samples.nearness[corner] = static_cast<std::uint16_t>(std::min(nearness + 0.5F, DepthMesh::kFullNearness));
  }

  void fillHidden(glm::ivec2 first, FaceSamples& samples) {
    const auto nearnessAt = [&](int x, int y) { return atCorner(first + glm::ivec2(x, y) * kTileTexels).nearness; };
    const glm::vec2 low(nearnessAt(0, 0), nearnessAt(1, 0));
    const glm::vec2 high(nearnessAt(0, 1), nearnessAt(1, 1));
    const Colour colour = colourOf(atCorner(first).colour, atCorner(first).sky);
    for (int y = 0; y <= kTileTexels; ++y) {
      const glm::vec2 row = glm::mix(low, high, static_cast<float>(y) / kTileTexels);
      for (int x = 0; x <= kTileTexels; ++x) {
        const glm::ivec2 at = first + glm::ivec2(x, y);
        setNearness(at, glm::mix(row.x, row.y, static_cast<float>(x) / kTileTexels), samples);
        if (x < kTileTexels && y < kTileTexels) samples.colours[at] = colour;
      }
    }
  }

  /// A texel is the mean of its corners. Where they differ its centre counts as much again, so thin pipes stay whole.
  void fillExposed(glm::ivec2 first, FaceSamples& samples) {
    constexpr float kLeastContrast = 12;
    for (int y = 0; y <= kTileTexels; ++y) {
      for (int x = 0; x <= kTileTexels; ++x) {
        const glm::ivec2 at = first + glm::ivec2(x, y);
        setNearness(at, atCorner(at).nearness, samples);
        if (x == kTileTexels || y == kTileTexels) continue;
        FloatBox range;
        Sample mean{.colour = {}};
        for (int corner = 0; corner < 4; ++corner) {
          const Sample& sample = atCorner(at + glm::ivec2(corner & 1, corner >> 1));
          range.add(sample.colour);
          mean = {0, mean.colour + sample.colour / 4.0F, mean.sky && sample.sky};
        }
        if (range.longestSide() > kLeastContrast) {
          const Sample centre = cast(glm::vec2(at) + 0.5F);
          mean = {0, (mean.colour + centre.colour) / 2.0F, mean.sky && centre.sky};
        }
        samples.colours[at] = colourOf(mean.colour, mean.sky);
      }
    }
  }

  RayCaster caster_;
  const FarField& field_;
  int face_;
  glm::ivec2 first_;
  SquareOf<std::optional<Sample>> corners_{kBlockTexels + 1};
};

/// Moves each depth edge out by a texel, so that the fringe of a thing's picture is at its own depth, and a skin begins
/// with the colour behind. A steep plane, whose slope goes on, is left as it is.
void widenOutlines(SquareOf<std::uint16_t>& nearness) {
  const SquareOf<std::uint16_t> before = nearness;
  for (int y = 1; y + 1 < before.side; ++y) {
    for (int x = 1; x + 1 < before.side; ++x) {
      const glm::ivec2 at(x, y);
      for (const glm::ivec2 step : {glm::ivec2(1, 0), glm::ivec2(-1, 0), glm::ivec2(0, 1), glm::ivec2(0, -1)}) {
        const int rise = before[at + step] - before[at];
        if (8 * rise > before[at + step] && rise > 3 * (before[at] - before[at - step]))
          nearness[at] = std::max(nearness[at], before[at + step]);
      }
    }
  }
}

}  // namespace

void forEachSharedCorner(int sideTexels, int step, const std::function<void(int, glm::ivec2, int, glm::ivec2)>& visit) {
  // A face's first coordinate runs along the next axis, and that axis's faces have the face's own as their second.
  for (int face = 0; face < kCubeFaces; ++face) {
    for (const bool high : {false, true}) {
      const int other = 2 * ((face / 2 + 1) % 3) + (high ? 0 : 1);
      for (int along = 0; along <= sideTexels; along += step)
        visit(face, {high ? sideTexels : 0, along}, other, {along, face % 2 == 0 ? sideTexels : 0});
    }
  }
}

FarSamples sampleFarField(const CutScene& scene, const FarField& field, std::span<const RayEnd> ends) {
  static_assert(kLeastSideTexels % kBlockTexels == 0);
  FarSamples faces;
  findExposure(field, ends, faces);
  for (FaceSamples& face : faces) {
    face.nearness = SquareOf<std::uint16_t>(field.sideTexels + 1);
    face.colours = SquareOf<Colour>(field.sideTexels);
  }
  const int blocks = field.sideTexels / kBlockTexels;
  tbb::parallel_for(0, kCubeFaces * blocks * blocks, [&](int index) {
    const int face = index / (blocks * blocks);
    BlockCaster(scene, field, face, glm::ivec2(index % blocks, index / blocks % blocks) * kBlockTexels)
        .fill(faces[face]);
  });
  for (FaceSamples& face : faces) widenOutlines(face.nearness);
  // Twice, since three faces meet at each corner of the cube.
  for (int pass = 0; pass < 2; ++pass) {
    forEachSharedCorner(field.sideTexels, 1, [&](int face, glm::ivec2 at, int other, glm::ivec2 otherAt) {
      faces[face].nearness[at] = faces[other].nearness[otherAt] =
          std::max(faces[face].nearness[at], faces[other].nearness[otherAt]);
    });
  }
  return faces;
}

}  // namespace gangway::packing
