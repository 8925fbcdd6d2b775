#pragma once

#include <filesystem>

#include "libquery/export/export_options.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {

struct ExportReport {
  std::uint64_t parts = 0;
  /// As placed.
  std::uint64_t triangles = 0;
  std::uint64_t meshes = 0;
  std::uint64_t bytes = 0;
  /// The most that sharing and rounding have moved a vertex from where the store has it.
  double movedMetres = 0;
  /// Chosen parts with no triangles of their own at this error. Those that a section reaches are not counted.
  std::uint64_t vanishedParts = 0;
};

/// Writes parts of a store as binary glTF: a node for each, in its tree, with its name, colours and properties. Parts
/// of one shape share a mesh. The file appears whole or not at all. Geometry streams, so memory grows only with the
/// number of parts. Throws FileError if there is nothing to write, if the file would be too large, or if the store is
/// damaged.
ExportReport exportGlb(const PartIndex& index, const std::filesystem::path& output, const ExportOptions& options);

}  // namespace gangway::query
