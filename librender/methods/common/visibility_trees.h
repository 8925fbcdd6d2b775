#pragma once

#include "formats/wire/visibility_tree.h"
#include "librender/frame/selector.h"
#include "librender/frame/visible_set.h"

namespace gangway::render::inline methods {

// Between a frame's own values, which hold pages, and visibility trees, which name places in the tree.

/// The nodes that `cut` refines, and all their children, in view or not. Nothing is seen.
[[nodiscard]] VisibilityTree shapeOf(const Cut& cut);
/// The index in `visibility` of each entry. `visibility` has the shape of `cut`.
[[nodiscard]] std::vector<std::uint32_t> placesOf(const Cut& cut, const VisibilityTree& visibility);

[[nodiscard]] VisibilityTree visibilityOf(const VisibleSet& set);
/// `visibility` has the shape of `cut`.
[[nodiscard]] VisibleSet setOf(std::shared_ptr<const Cut> cut, const VisibilityTree& visibility);

/// For one selection: refines just the nodes that `visibility` does.
[[nodiscard]] RefineRule copying(std::shared_ptr<const VisibilityTree> visibility);
/// For one selection: also refines the nodes that `visibility` refines and sees.
[[nodiscard]] RefineRule following(std::shared_ptr<const VisibilityTree> visibility);
/// For one selection: leaves coarse the nodes that were faint in `visibility`.
[[nodiscard]] RefineRule sparingFaint(std::shared_ptr<const VisibilityTree> visibility);

}  // namespace gangway::render::inline methods
