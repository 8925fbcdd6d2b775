#pragma once

#include <cstddef>
#include <future>
#include <optional>

#include "formats/wire/reference_result.h"
#include "librender/frame/footprint.h"
#include "librender/frame/view.h"

namespace gangway::render::inline methods {

constexpr int kMostReferencePipes = 8;

/// Reference pipes, in this process or on servers. Use it on the display's thread.
class ReferencePipes {
 public:
  /// Empty if the pipe was lost meanwhile.
  using Answer = std::future<std::optional<ReferenceResult>>;

  virtual ~ReferencePipes() = default;

  [[nodiscard]] virtual std::size_t count() const = 0;
  /// It never waits. A pipe answers in order, and may be given two views at once.
  [[nodiscard]] virtual Answer ask(std::size_t pipe, const View& view, ReferenceKind kind) = 0;
  /// False while a pipe is gone, or so late that its references are not to be relied on.
  [[nodiscard]] virtual bool keepingUp() { return true; }

  /// Of the geometry that they page in this process.
  [[nodiscard]] virtual Footprint footprint() const { return {}; }
};

}  // namespace gangway::render::inline methods
