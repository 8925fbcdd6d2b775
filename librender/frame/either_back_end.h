#pragma once

#include "librender/frame/back_end.h"

namespace gangway::render::inline frame {

/// Draws with `usual`, but hands the views that are `special` to another back end, which is made when the first one
/// comes. That one makes do with the same traits, and neither pages anything by itself.
[[nodiscard]] std::unique_ptr<BackEnd> createEitherBackEnd(std::unique_ptr<BackEnd> usual,
                                                           std::function<bool(const View&)> special,
                                                           std::function<std::unique_ptr<BackEnd>()> makeOther);

}  // namespace gangway::render::inline frame
