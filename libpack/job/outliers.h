#pragma once

#include <vector>

#include "libpack/job/pack.h"

namespace gangway {

/// Adds a warning to each source whose size suggests a wrong unit, or whose place suggests another origin,
/// and to each that is too small to keep its shape at the tolerance.
void warnOfOutliers(std::vector<SourceReport>& sources, double toleranceMetres);

}  // namespace gangway
