#pragma once

#include <fmt/format.h>
#include <string>
#include <string_view>

#include "cmd/command.h"

namespace gangway::cmd {

// For an option that takes one of a few words. `names` holds pairs of a word and its value.

template <class Names>
std::string listOf(const Names& names) {
  std::string list;
  for (const auto& [name, value] : names) list += fmt::format("{}{}", list.empty() ? "" : ", ", name);
  return list;
}

/// Throws UsageError.
template <class Names>
auto parseName(const Names& names, std::string_view text) {
  for (const auto& [name, value] : names) {
    if (name == text) return value;
  }
  throw UsageError(fmt::format("'{}' is not one of {}", text, listOf(names)));
}

}  // namespace gangway::cmd
