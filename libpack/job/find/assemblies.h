#pragma once

#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/job/find/source.h"

namespace gangway::packing {

/// Whether a file of that name may read other sources as a part of itself, or be read by one: STEP and VRML may.
[[nodiscard]] bool mayBeInAssembly(const std::filesystem::path& file);

/// Takes out the files that other sources refer to, since reading an assembly reads them in their places, and lists
/// them in its `includes`. The rest keep their order.
void foldAssemblies(std::vector<Source>& sources, const BuildProgress& progress);

}  // namespace gangway::packing
