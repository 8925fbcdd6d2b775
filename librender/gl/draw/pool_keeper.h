#pragma once

#include <memory>

#include "librender/frame/paged_tree.h"

namespace gangway::render::gl {

/// A keeper for `keeping`. One for graphics memory moves geometry into a pool there, and is used and destroyed with a
/// GL context current.
[[nodiscard]] std::unique_ptr<MemoryKeeper> createKeeper(Keeping keeping, std::uint64_t budgetBytes);

/// With such a keeper.
[[nodiscard]] inline std::unique_ptr<PagedTree> createTree(const ModelAccess& model, Keeping keeping,
                                                           std::uint64_t budgetBytes) {
  return std::make_unique<PagedTree>(model, keeping, createKeeper(keeping, budgetBytes), budgetBytes);
}

}  // namespace gangway::render::gl
