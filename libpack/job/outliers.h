#pragma once

#include <vector>

#include "libpack/assemble/bulk.h"
#include "libpack/job/pack.h"

namespace gangway::packing {

/// Adds a warning to each source whose unit was assumed, whose size suggests a wrong unit, or whose place suggests
/// another origin, and to each that is too small to keep its shape at the tolerance.
void warnOfOutliers(std::vector<SourceReport>& sources, double toleranceMetres);

/// As warnings about their source.
[[nodiscard]] std::vector<std::string> describe(const Strays& strays);

/// Adds those. `sources` are in order of name, and include the store's.
void warnOfStrays(const Store& store, std::vector<SourceReport>& sources);

}  // namespace gangway::packing
