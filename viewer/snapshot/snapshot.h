#pragma once

#include "viewer/session/bcf/bcf_views.h"

namespace gangway {

class Store;

/// Draws without a window, and throws std::runtime_error if the machine cannot. Use and destroy it on one thread, which
/// has no other GL context. `store` must outlive it.
[[nodiscard]] Photographer windowlessPhotographer(const Store& store);

}  // namespace gangway
