#pragma once

#include <memory>

#include "librender/frame/back_end.h"
#include "librender/frame/culler.h"

namespace gangway::render::inline frame {

/// Turns visible sets into pictures.
class SetPainter : public Output {
 public:
  /// Draws `set` as `frame.drawn` sees it, and reports that in `frame`.
  virtual void show(const VisibleSet& set, Frame& frame) = 0;
};

/// Reports in `frame` how `set` was found.
[[nodiscard]] Seen seenOf(const VisibleSet& set, Frame& frame);

/// The back end that paints what `culler` finds. `painter` must outlive it.
[[nodiscard]] std::unique_ptr<BackEnd> createCulledBackEnd(std::unique_ptr<Culler> culler, SetPainter& painter);

}  // namespace gangway::render::inline frame
