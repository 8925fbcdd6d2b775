#pragma once

#include <string>

#include "demo/kit/source.h"

namespace gangway::demo {

/// The bytes of a binary glTF 2.0 file, Y up, with properties as `extras`. Groups that hold no part are left out.
[[nodiscard]] std::string glbOf(const Source& source);

}  // namespace gangway::demo
