#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "formats/wire/wire.h"

namespace gangway::render::inline methods::remote {

/// The modes that a server runs, by the names that `--cull` takes.
constexpr std::array<std::pair<std::string_view, wire::Method>, 3> kServedModes{
    {{"hzb", wire::Method::kHzb}, {"cpu", wire::Method::kCpu}, {"switch", wire::Method::kSwitch}}};

/// kAny for a mode that no server runs.
[[nodiscard]] constexpr wire::Method methodOf(std::string_view mode) {
  for (const auto& [name, method] : kServedModes) {
    if (name == mode) return method;
  }
  return wire::Method::kAny;
}

[[nodiscard]] constexpr std::string_view modeOf(wire::Method method) {
  for (const auto& [name, served] : kServedModes) {
    if (served == method) return name;
  }
  return "auto";
}

}  // namespace gangway::render::inline methods::remote
