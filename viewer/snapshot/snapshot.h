#pragma once

#include "viewer/session/bcf/bcf_views.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::viewer {

/// Draws without a window, and throws std::runtime_error if the machine cannot. Use and destroy it on one thread, which
/// has no other GL context. `store` must outlive it.
[[nodiscard]] Photographer windowlessPhotographer(const Store& store);

}  // namespace gangway::viewer
