#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/box.h"
#include "formats/colour.h"

namespace gangway {

/// Hashes the source's name and the part's identity in it, so it survives a re-export.
using PartId = std::uint64_t;
/// Hashes the source's name.
using SourceId = std::uint64_t;

/// Keys and values are UTF-8.
using Properties = std::map<std::string, std::string>;

/// One placed, named thing that a user can pick.
struct Part {
  PartId id = 0;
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
  /// Hashes its geometry before placement.
  std::uint64_t shapeHash = 0;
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

}  // namespace gangway
