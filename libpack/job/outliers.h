#pragma once

#include <vector>

#include "libpack/job/pack.h"

namespace gangway {

/// Adds a warning to each source whose size suggests a wrong unit, or whose place suggests another origin.
void warnOfOutliers(std::vector<SourceReport>& sources);

}  // namespace gangway
