#pragma once

#include <memory>

#include "librender/methods/reference/reference_pipes.h"

namespace gangway {

/// `ids`, `histogram` or reprojection, as `options` say. In motion it hands on what `pipes` have seen, and never waits
/// for them. `exact` culls the frames at rest, and those for which there is no good reference.
[[nodiscard]] std::unique_ptr<Culler> createReferenceCuller(const CullOptions& options,
                                                            std::unique_ptr<ReferencePipes> pipes,
                                                            std::unique_ptr<Culler> exact);

}  // namespace gangway
