#pragma once

#include <cstddef>
#include <future>
#include <memory>
#include <optional>

#include "formats/wire/sighting.h"
#include "librender/frame/culler.h"

namespace gangway {

class GlContext;
class Store;

/// Reference pipes, in this process or on servers. Use it on the display's thread.
class ReferencePipes {
 public:
  /// Empty if the pipe was lost meanwhile.
  using Answer = std::future<std::optional<Sighting>>;

  virtual ~ReferencePipes() = default;

  [[nodiscard]] virtual std::size_t count() const = 0;
  /// It never waits. A pipe answers in order, and may be given two views at once.
  [[nodiscard]] virtual Answer ask(std::size_t pipe, const View& view, Quarry quarry) = 0;
  /// False while a pipe is gone, or so late that its references are not to be relied on.
  [[nodiscard]] virtual bool keepingUp() { return true; }

  // As in Culler.
  [[nodiscard]] virtual Servers* servers() { return nullptr; }
  [[nodiscard]] virtual Footprint footprint() const { return {}; }
};

/// Pipes in this process, which share `budgetBytes`. `context` is current, and the arguments must outlive them.
[[nodiscard]] std::unique_ptr<ReferencePipes> createLocalReferences(const Store& store, const Shading& shading,
                                                                    GlContext& context, const ReferenceOptions& options,
                                                                    std::uint64_t budgetBytes);

}  // namespace gangway
