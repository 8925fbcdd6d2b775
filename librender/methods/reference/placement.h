#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "formats/wire/reference_result.h"
#include "libpage/motion.h"
#include "librender/frame/view.h"
#include "librender/methods/reference/reference_options.h"

namespace gangway::render::inline methods::reference {

// Where reference cameras go, after Baxter, "Low Latency Rendering Acceleration With Multiple Graphics Pipes", 1999.

/// A camera for each of `count` pipes that look together. With kPredictive they are futures of `framesAhead`: the
/// predicted one, one in which the camera stops, and then ones that turn more and more to either side.
[[nodiscard]] std::vector<Camera> placeCameras(const ReferenceOptions& options, const paging::MotionPredictor& motion,
                                               std::size_t count, int framesAhead);

/// What a pipe draws from `camera`, for a display that shows `view`.
[[nodiscard]] View referenceView(const ReferenceOptions& options, const View& view, const Camera& camera,
                                 ReferenceKind kind);
/// A much wider and coarser view than the reference `sharp`.
[[nodiscard]] View wideView(const View& sharp);

/// How badly one camera stands in for another. 0 if they are the same.
[[nodiscard]] double mismatch(const Camera& a, const Camera& b);

}  // namespace gangway::render::inline methods::reference
