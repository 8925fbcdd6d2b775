#pragma once

#include <nlohmann/json_fwd.hpp>

#include "libbase/geometry/box.h"

namespace gangway::cmd {

/// Keeps keys in the order in which they are set.
using Json = nlohmann::ordered_json;

/// `{"min": [x,y,z], "max": [x,y,z]}`, or null for an empty box.
[[nodiscard]] Json jsonOf(const Box& box);

/// Writes `value` as one line on standard output.
void printJson(const Json& value);

}  // namespace gangway::cmd
