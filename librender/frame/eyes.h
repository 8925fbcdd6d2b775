#pragma once

#include <memory>
#include <vector>

#include "librender/frame/visible_set.h"

namespace gangway::render::inline frame {

// A stereo frame has one cut and one visible set. No one depth buffer holds for two places, since each eye looks past
// the edge of an occluder differently, so a method that tests depth does that for each eye within its cull.

/// The same entries as each eye sees them, the left first. Just `cut` if it is not in stereo.
[[nodiscard]] std::vector<std::shared_ptr<const Cut>> eyesOf(const std::shared_ptr<const Cut>& cut);

/// The set for `cut`, from one for each of `eyesOf(cut)`.
[[nodiscard]] VisibleSet united(std::shared_ptr<const Cut> cut, std::vector<VisibleSet> eyes);

/// What each eye draws of `set`, as a set for that eye's cut.
[[nodiscard]] std::vector<VisibleSet> divided(const VisibleSet& set);

}  // namespace gangway::render::inline frame
