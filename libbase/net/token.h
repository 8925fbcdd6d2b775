#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gangway::inline base {

/// The environment variable that holds the token if no file is named.
constexpr const char* kTokenVariable = "GANGWAY_TOKEN";
constexpr std::size_t kLongestTokenBytes = 256;

/// Thrown, before anything is bound, if other machines could connect and there is no token.
struct TokenNeeded : std::runtime_error {
  explicit TokenNeeded(std::string_view address);
};

/// The token in `file`, or if that is empty in the environment, without the white space around it. It is empty only if
/// neither is given. Throws FileError or std::runtime_error, and never shows the token.
[[nodiscard]] std::string readToken(const std::filesystem::path& file);

/// Takes the same time wherever they differ.
[[nodiscard]] bool sameToken(std::string_view a, std::string_view b);

}  // namespace gangway::inline base
