#pragma once

#include "formats/wire/front.h"
#include "librender/frame/selector.h"
#include "librender/frame/visible_set.h"

namespace gangway {

// Between a frame's own values, which hold pages, and fronts, which name places in the tree.

/// The nodes that `cut` refines, and all their children, in view or not. Nothing is seen.
[[nodiscard]] Front shapeOf(const Cut& cut);
/// The index in `front` of each entry. `front` has the shape of `cut`.
[[nodiscard]] std::vector<std::uint32_t> placesOf(const Cut& cut, const Front& front);

[[nodiscard]] Front frontOf(const VisibleSet& set);
/// `front` has the shape of `cut`.
[[nodiscard]] VisibleSet setOf(std::shared_ptr<const Cut> cut, const Front& front);

/// For one selection: refines just the nodes that `front` does.
[[nodiscard]] RefineRule copying(std::shared_ptr<const Front> front);
/// For one selection: also refines the nodes that `front` refines and sees.
[[nodiscard]] RefineRule following(std::shared_ptr<const Front> front);
/// For one selection: leaves coarse the nodes that were faint in `front`.
[[nodiscard]] RefineRule sparingFaint(std::shared_ptr<const Front> front);

}  // namespace gangway
