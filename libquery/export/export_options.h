#pragma once

#include <functional>

#include "formats/store/review_state.h"
#include "libquery/parts/part_set.h"

namespace gangway::query {

enum class ExportEncoding : std::uint8_t {
  kPlain,
  /// With KHR_mesh_quantization.
  kQuantised,
  /// With that and EXT_meshopt_compression.
  kCompressed,
};

struct ExportOptions {
  PartSet parts;
  /// Of those parts, none of which it hides. A ghost is written as glass.
  std::function<Look(Item)> lookOf = [](Item) { return Look{}; };
  /// At most kMaxSections. Points where dot(xyz, p) > w are cut away.
  std::vector<glm::dvec4> sections;
  /// How far the level of detail may lie from the source's surface. 0 writes the source's triangles.
  double errorMetres = 0;
  /// How far a vertex may be moved, to share a mesh or to fit an integer. The store's tolerance if that is more.
  double toleranceMetres = 0;
  ExportEncoding encoding = ExportEncoding::kPlain;
  /// Writes them even where a reader can do without.
  bool allNormals = false;
  /// A GLB gives its length in 32 bits.
  std::uint64_t maxBytes = 0xFFFFFFFF;
};

}  // namespace gangway::query
