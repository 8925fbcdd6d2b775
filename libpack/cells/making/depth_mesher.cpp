#include "libpack/cells/making/depth_mesher.h"

#include <meshoptimizer.h>
#include <squish.h>
#include <tbb/parallel_for.h>
#include <algorithm>

namespace gangway::packing {
namespace {

// Nearness is linear over the picture of a plane. So a face is first split by halving right triangles only where that
// does not hold, which leaves planar regions whole and has no cracks (Evans, Kirkpatrick and Townsend,
// "Right-Triangulated Irregular Networks", 2001). Edge collapse then takes that down by this factor.
constexpr std::uint32_t kCollapseFactor = 4;
/// Less than this is rounding, in units of nearness.
constexpr float kLeastError = 4;
/// Depth counts this many times what its parallax does, so that surfaces also lie where they should.
constexpr float kDepthWeight = 4;

/// For each corner of texels, what leaving it out costs. That is never less than for the corners which need it.
using Errors = std::array<SquareOf<float>, kCubeFaces>;

/// Sets the errors of the corners that halve edges of `2 * half` texels, or with `diagonal` those that halve diagonals.
void weighLevel(const FaceSamples& face, int half, bool diagonal, SquareOf<float>& errors) {
  const int side = face.colours.side;
  const auto errorAt = [&](glm::ivec2 at) { return glm::clamp(at, 0, side) == at ? errors[at] : 0; };
  const int down = diagonal ? half : half / 2;
  const float size = std::sqrt(static_cast<float>(half) * (diagonal ? 1.41F : 1));
  for (int y = diagonal ? half : 0; y <= side; y += diagonal ? 2 * half : half) {
    const bool oddRow = y / half % 2 == 1;
    for (int x = diagonal || !oddRow ? half : 0; x <= side; x += 2 * half) {
      const glm::ivec2 at(x, y);
      const bool rising = (x / (2 * half) + y / (2 * half)) % 2 == 0;
      const glm::ivec2 toEnd = half * (diagonal ? glm::ivec2(1, rising ? 1 : -1) : glm::ivec2(!oddRow, oddRow));
      const float flat = static_cast<float>(face.nearness[at - toEnd] + face.nearness[at + toEnd]) / 2;
      const float own = std::abs(static_cast<float>(face.nearness[at]) - flat);
      const float exposure = face.exposure[glm::min(at, side - 1) / kTileTexels];
      float error = own < kLeastError ? 0 : own * size * std::sqrt(exposure);
      const glm::ivec2 toChild(down, diagonal ? 0 : down);
      const glm::ivec2 toNext(-toChild.y, toChild.x);
      if (down > 0)
        error =
            std::max({error, errorAt(at + toChild), errorAt(at - toChild), errorAt(at + toNext), errorAt(at - toNext)});
      errors[at] = error;
    }
  }
}

Errors errorsOf(const FarSamples& samples) {
  const int side = samples[0].colours.side;
  Errors errors;
  errors.fill(SquareOf<float>(side + 1));
  for (int half = 1; half < side; half *= 2) {
    for (int face = 0; face < kCubeFaces; ++face) weighLevel(samples[face], half, false, errors[face]);
    forEachSharedCorner(side, half, [&](int face, glm::ivec2 at, int other, glm::ivec2 otherAt) {
      errors[face][at] = errors[other][otherAt] = std::max(errors[face][at], errors[other][otherAt]);
    });
    for (int face = 0; face < kCubeFaces; ++face) weighLevel(samples[face], half, true, errors[face]);
  }
  return errors;
}

/// The error above which there are at most `vertices`.
float thresholdFor(const Errors& errors, std::size_t vertices) {
  std::vector<float> all;
  for (const SquareOf<float>& face : errors)
    std::ranges::copy_if(face.values, std::back_inserter(all), [](float error) { return error > 0; });
  if (all.size() <= vertices) return 0;
  std::ranges::nth_element(all, all.begin() + static_cast<std::ptrdiff_t>(vertices), std::greater{});
  return all[vertices];
}

class Halver {
 public:
  Halver(const FaceSamples& face, const SquareOf<float>& errors, float threshold)
      : face_(face), errors_(errors), threshold_(threshold), numbers_(errors.side) {}

  DepthMesh run() {
    const int side = face_.colours.side;
    halve({0, 0}, {side, side}, {side, 0});
    halve({side, side}, {0, 0}, {0, side});
    return std::move(mesh_);
  }

 private:
  /// The hypotenuse runs from `a` to `b`.
  void halve(glm::ivec2 a, glm::ivec2 b, glm::ivec2 apex) {
    const glm::ivec2 middle = (a + b) / 2;
    if (2 * middle == a + b && errors_[middle] > threshold_) {
      halve(apex, a, middle);
      halve(b, apex, middle);
      return;
    }
    for (const glm::ivec2& at : {a, apex, b}) {
      if (numbers_[at] == 0) {
        mesh_.vertices.push_back(
            {static_cast<std::uint16_t>(at.x), static_cast<std::uint16_t>(at.y), face_.nearness[at]});
        numbers_[at] = static_cast<std::uint32_t>(mesh_.vertices.size());
      }
      mesh_.indices.push_back(numbers_[at] - 1);
    }
  }

  const FaceSamples& face_;
  const SquareOf<float>& errors_;
  float threshold_;
  SquareOf<std::uint32_t> numbers_;
  DepthMesh mesh_;
};

void collapse(DepthMesh& mesh, std::size_t triangles, float texelsPerNearness) {
  std::vector<glm::vec3> points;
  points.reserve(mesh.vertices.size());
  for (const DepthMesh::Vertex& vertex : mesh.vertices)
    points.emplace_back(vertex.x, vertex.y, static_cast<float>(vertex.nearness) * texelsPerNearness);
  mesh.indices.resize(meshopt_simplify(mesh.indices.data(), mesh.indices.data(), mesh.indices.size(), &points[0].x,
                                       points.size(), sizeof(glm::vec3), 3 * triangles, 1, meshopt_SimplifyLockBorder,
                                       nullptr));
}

/// Drops the triangles that show only sky.
void openSky(DepthMesh& mesh, const SquareOf<Colour>& colours) {
  std::vector<std::uint32_t> kept;
  for (std::size_t first = 0; first < mesh.indices.size(); first += 3) {
    const std::span corners = std::span(mesh.indices).subspan(first, 3);
    BasicBox<int> box;
    for (const std::uint32_t corner : corners)
      box.add(glm::ivec3(mesh.vertices[corner].x, mesh.vertices[corner].y, mesh.vertices[corner].nearness));
    bool shows = box.max.z > 0;
    for (int y = box.min.y; y < box.max.y && !shows; ++y) {
      for (int x = box.min.x; x < box.max.x && !shows; ++x) shows = colours[{x, y}].alpha > 0;
    }
    if (shows) kept.insert(kept.end(), corners.begin(), corners.end());
  }
  mesh.indices = std::move(kept);
}

Bytes compress(const SquareOf<Colour>& colours) {
  constexpr int kBlock = 4;
  constexpr std::size_t kBlockBytes = 8;
  Bytes texture(textureBytes(colours.side));
  std::byte* out = texture.data();
  std::array<Colour, std::size_t{kBlock} * kBlock> block;
  for (int y = 0; y < colours.side; y += kBlock) {
    for (int x = 0; x < colours.side; x += kBlock, out += kBlockBytes) {
      const auto before = block;
      for (int i = 0; i < kBlock * kBlock; ++i) block[i] = colours[{x + i % kBlock, y + i / kBlock}];
      if (x > 0 && block == before) {
        std::memcpy(out, out - kBlockBytes, kBlockBytes);
      } else {
        squish::Compress(&block[0].red, out, squish::kDxt1 | squish::kColourRangeFit);
      }
    }
  }
  return texture;
}

/// Orders the mesh for its codec, and gives it a texture if anything is left of it.
void finish(DepthMesh& mesh, const SquareOf<Colour>& colours) {
  if (mesh.indices.empty()) return mesh.vertices.clear();
  meshopt_optimizeVertexCache(mesh.indices.data(), mesh.indices.data(), mesh.indices.size(), mesh.vertices.size());
  mesh.vertices.resize(meshopt_optimizeVertexFetch(mesh.vertices.data(), mesh.indices.data(), mesh.indices.size(),
                                                   mesh.vertices.data(), mesh.vertices.size(),
                                                   sizeof(DepthMesh::Vertex)));
  mesh.texture = compress(colours);
}

}  // namespace

void meshFarField(const FarSamples& samples, std::uint32_t mostTriangles, float strayMetres, FarField& field) {
  const Errors errors = errorsOf(samples);
  const float texelsPerNearness = kDepthWeight * strayMetres * static_cast<float>(field.sideTexels) /
                                  (2 * field.nearestMetres * DepthMesh::kFullNearness);
  // The faces' borders are locked, so collapse may fall short. It then starts from fewer.
  for (std::size_t vertices = std::size_t{mostTriangles} * kCollapseFactor / 2;; vertices = vertices * 2 / 3) {
    const float threshold = thresholdFor(errors, vertices);
    tbb::parallel_for(0, kCubeFaces,
                      [&](int face) { field.faces[face] = Halver(samples[face], errors[face], threshold).run(); });
    const double share = std::min(0.97 * mostTriangles / static_cast<double>(field.triangles()), 1.0);
    tbb::parallel_for(0, kCubeFaces, [&](int face) {
      DepthMesh& mesh = field.faces[face];
      collapse(mesh, static_cast<std::size_t>(share * static_cast<double>(mesh.indices.size()) / 3), texelsPerNearness);
      openSky(mesh, samples[face].colours);
    });
    if (field.triangles() <= mostTriangles) break;
  }
  tbb::parallel_for(0, kCubeFaces, [&](int face) { finish(field.faces[face], samples[face].colours); });
}

}  // namespace gangway::packing
