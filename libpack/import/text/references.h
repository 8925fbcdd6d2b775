#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {

/// The ordinary file at `path` from `folder`, in any letter case, with either slash between folders.
[[nodiscard]] std::optional<std::filesystem::path> findPath(const std::filesystem::path& folder, std::string_view path,
                                                            const Decoder& decoder);
/// The ordinary file in `folder` that has the last step of `path` as its name.
[[nodiscard]] std::optional<std::filesystem::path> findBareName(const std::filesystem::path& folder,
                                                                std::string_view path, const Decoder& decoder);

/// Finds the file that `source` refers to as `name`. Exports are often made on Windows and then moved, so a backslash
/// may part folders, letter case may differ, and a file that is not at its path is looked for beside the source.
[[nodiscard]] std::optional<std::filesystem::path> findReference(const std::filesystem::path& source,
                                                                 std::string_view name, const Decoder& decoder);

/// The same for a URI, whose %-escapes are decoded. Nothing is ever fetched from a network.
[[nodiscard]] std::optional<std::filesystem::path> findUri(const std::filesystem::path& source, std::string_view uri,
                                                           const Decoder& decoder);

[[nodiscard]] std::string withoutPercentEscapes(std::string_view uri);

/// What a part is called when its source gives it no name: the file's name without its extension.
[[nodiscard]] std::string defaultPartName(const std::filesystem::path& source, const Decoder& decoder);

}  // namespace gangway::packing
