#pragma once

#include <filesystem>

#include "libpack/import/read_context.h"

namespace gangway::packing {

/// What the OpenCASCADE module found, besides what it gave to the context's sink and log.
struct XcafOutcome {
  std::size_t parts = 0;
  /// Products that have no shape at all in the files that were read.
  std::size_t emptyProducts = 0;
};

/// The module's entry points. Each throws FileError. `file` is a plain copy of the context's, which may be changed.
struct XcafModule {
  XcafOutcome (*readStep)(const ReadContext& context, const std::filesystem::path& file);
  XcafOutcome (*readIges)(const ReadContext& context, const std::filesystem::path& file);
};

constexpr const char* kXcafModuleName = "xcaf";
constexpr const char* kXcafModuleSymbol = "gangwayXcafModule";

}  // namespace gangway::packing
