#pragma once

#include <vector>

#include "libpack/build_store.h"
#include "libpack/job/source.h"

namespace gangway {

/// Takes out the STEP files that other sources refer to, since reading an assembly reads them in their places, and
/// lists them in its `includes`. The rest keep their order.
void foldStepAssemblies(std::vector<Source>& sources, const BuildProgress& progress);

}  // namespace gangway
