#pragma once

#include <string>

namespace gangway::packing {

[[nodiscard]] bool hasWildcards(const std::string& text);

/// Whether `glob` matches the whole of the relative path `name`, or of a folder above it, in any letter case.
/// `*` crosses `/`, and `**/` also matches no folder at all.
[[nodiscard]] bool matchesPath(const std::string& glob, const std::string& name);

/// Likewise, but it may also match the name alone of the file or of a folder above it.
[[nodiscard]] bool matchesPathOrName(const std::string& glob, const std::string& name);

}  // namespace gangway::packing
