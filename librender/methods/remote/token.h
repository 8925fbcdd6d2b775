#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace gangway::render::inline methods::remote {

/// The environment variable that holds the token if no file is named.
constexpr const char* kTokenVariable = "GANGWAY_TOKEN";

/// The token in `file`, or if that is empty in the environment, without the white space around it. It is empty only if
/// neither is given. Throws FileError or std::runtime_error, and never shows the token.
[[nodiscard]] std::string readToken(const std::filesystem::path& file);

/// Takes the same time wherever they differ.
[[nodiscard]] bool sameToken(std::string_view a, std::string_view b);

}  // namespace gangway::render::inline methods::remote
