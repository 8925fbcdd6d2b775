#pragma once

#include <functional>
#include <memory>

#include "libbase/stopwatch.h"
#include "librender/gl/draw/screen.h"
#include "librender/methods/common/reference_pipes.h"
#include "librender/methods/reference/reference_history.h"
#include "librender/methods/reference/reference_options.h"

namespace gangway::render::inline methods::reference {

/// What sets `ids`, `histogram` and reprojection apart.
struct ReferenceMethod {
  ReferenceKind kind = ReferenceKind::kLabels;
  /// Called again whenever all earlier references are of no more use.
  std::function<std::unique_ptr<ReferenceHistory>()> startHistory;
};

struct ReferenceParts {
  std::unique_ptr<ReferencePipes> pipes;
  /// What the pipes take of the budget.
  std::uint64_t pipesBytes = 0;
  /// Culls the frames at rest, and those for which there is no good reference.
  std::unique_ptr<Culler> exact;
};

/// In motion it draws what the pipes have seen, and never waits for them. A frame that it draws so has a
/// ReferenceTiming. `screen` and `clock` must outlive it.
[[nodiscard]] std::unique_ptr<BackEnd> createReferenceBackEnd(ReferenceMethod method, const ReferenceOptions& options,
                                                              ReferenceParts parts, const Grid& grid,
                                                              gl::Screen& screen, const PausableClock& clock);

}  // namespace gangway::render::inline methods::reference
