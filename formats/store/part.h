#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "libbase/colour.h"
#include "libbase/geometry/box.h"

namespace gangway::inline formats {

/// Hashes the source's name and the part's identity in it, so it survives a re-export.
using PartId = std::uint64_t;
/// Hashes the source's name.
using SourceId = std::uint64_t;

/// Keys and values are UTF-8.
using Properties = std::map<std::string, std::string>;

/// What tells whether a part has changed. None of it depends on the order or the winding of its triangles.
struct PartSignature {
  /// Hashes its triangles before placement, exactly. It survives a move that the source gives as a matrix.
  std::uint64_t shapeHash = 0;
  /// Hashes its triangles as placed, on the grid.
  std::uint64_t placementHash = 0;
  /// Its area, and the root mean square distance of its surface from its centroid. But for rounding, these survive a
  /// move that the source has baked into its coordinates.
  float areaSquareMetres = 0;
  float spreadMetres = 0;
  /// Its centroid, in metres from the centre of its bounds, and the means of xy, yz and zx about that. They tell a
  /// part that has been turned within the same bounds.
  glm::vec3 centroid{0};
  glm::vec3 skew{0};

  bool operator==(const PartSignature&) const = default;
};

/// One placed, named thing that a user can pick.
struct Part {
  PartId id = 0;
  /// The id comes from its own identifier, such as a GUID, and not from its path and its rank among namesakes.
  bool identified = false;
  std::string name;
  /// The source's name, the ancestors' names and its own, joined by `/`. A `/` in a name is `\/`.
  std::string path;
  std::string source;
  /// The names of its ancestors in the source, outermost first.
  std::vector<std::string> ancestors;
  /// The colour of most of its triangles.
  Colour colour;
  std::uint64_t triangles = 0;
  /// In metres. Empty if none of its triangles is finite.
  Box bounds;
  PartSignature signature;
  /// Its own, and those of its ancestors that it does not override.
  Properties properties;
};

/// `path` with `name` joined on, as in `Part::path`.
[[nodiscard]] std::string joinPath(std::string path, const std::string& name);

/// Something that `pack` left out.
struct Omission {
  std::string source;
  /// Absent when the whole source was left out.
  std::optional<std::string> part;
  std::string cause;
};

}  // namespace gangway::inline formats
