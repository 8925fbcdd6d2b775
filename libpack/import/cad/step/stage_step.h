#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "libpack/import/read_context.h"

namespace gangway::packing {

struct StagedStep {
  std::filesystem::path root;
  std::string schema;
  /// Names of files in a CAD system's own format that the assembly refers to.
  std::vector<std::string> foreignDocuments;
  /// Bodies that are given as AP242 triangles alone.
  std::size_t tessellatedBodies = 0;
};

/// Copies the source, and all that it refers to, into the scratch folder in plain form and under simple names.
///
/// OpenCASCADE passes over a missing or damaged reference in silence and never returns from a circular one, so those
/// are cut here and logged as lost. Throws FileError if the source itself is damaged.
[[nodiscard]] StagedStep stageStep(const ReadContext& context);

}  // namespace gangway::packing
