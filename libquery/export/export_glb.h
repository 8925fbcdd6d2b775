#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "formats/store/part_pattern.h"
#include "formats/store/store.h"

namespace gangway::query {

struct ExportOptions {
  /// A part is written if any of these matches it. None means every part.
  std::vector<PartPattern> find;
  /// How far the surface may lie from the source's. 0 writes the source's triangles.
  double errorMetres = 0;
  /// A GLB gives its length in 32 bits.
  std::uint64_t maxBytes = 0xFFFFFFFF;
};

struct ExportReport {
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  std::uint64_t bytes = 0;
  /// Chosen parts with no triangles of their own at this error.
  std::uint64_t vanishedParts = 0;
  /// The patterns that match nothing.
  std::vector<std::string> unmatched;
};

/// Writes parts of `store` as binary glTF: a node for each, in its tree, with its name, colours and properties.
/// The file appears whole or not at all. Geometry streams, so memory grows only with the number of parts.
/// Throws FileError if nothing is chosen, if the file would be too large, or if the store is damaged.
ExportReport exportGlb(const Store& store, const std::filesystem::path& output, const ExportOptions& options);

}  // namespace gangway::query
