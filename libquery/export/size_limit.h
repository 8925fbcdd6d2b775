#pragma once

#include <filesystem>

#include "libquery/export/export_options.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {

/// Refuses an export that is too large for a GLB, as early as that can be told. Its methods throw FileError.
class SizeLimit {
 public:
  /// It reads the part table, which may already show that the export cannot fit. `options` must outlive it.
  SizeLimit(const PartIndex& index, const ExportOptions& options, std::filesystem::path output);

  /// The file has come to `bytes`.
  void check(std::uint64_t bytes) const;
  /// The same while geometry is being added, of which so many triangles have been, each shape counted once.
  void foresee(std::uint64_t bytes, std::uint64_t triangles) const;

 private:
  [[noreturn]] void refuse(double bytes) const;

  const ExportOptions& options_;
  std::filesystem::path output_;
  /// Those of parts that cannot be copies of each other.
  double distinctTriangles_ = 0;
};

}  // namespace gangway::query
