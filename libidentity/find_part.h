#pragma once

#include "libidentity/census.h"
#include "libidentity/location.h"

namespace gangway::identity {

/// Which part of a later export is the one that `earlier` describes. It goes by `kPasses`, as `diff` does. But `diff`
/// sees all the earlier parts and may guess, whereas this knows only how many rivals the part had, and says kInDoubt
/// wherever one of them could have been paired in its place. It leaves Location::source to the caller.
[[nodiscard]] Location findPart(const Evidence::OfPart& earlier, const Census& later, const Comparison& comparison);

}  // namespace gangway::identity
