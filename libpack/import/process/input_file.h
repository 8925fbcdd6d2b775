#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing {

/// A file that a reader used, or looked for in vain. While all of them stay as they were, so does what it read.
struct InputFile {
  /// Where it was looked for. A relative one starts at the source's folder.
  std::filesystem::path folder;
  std::string name;
  /// The name that it turned out to have. Empty if there is no such file.
  std::string foundName;
  std::uint64_t sizeBytes = 0;
  std::uint64_t contentHash = 0;
  /// Stands for the file's identity and its times. 0 if it was too new for a further change to be sure to show in them.
  std::uint64_t stamp = 0;
  /// When it or its attributes last changed, since 1970.
  std::int64_t changedNanoseconds = 0;
};

[[nodiscard]] std::int64_t nanosecondsSince1970();

/// All but the hash. What is not an ordinary file has only a name.
[[nodiscard]] InputFile locateInput(const std::filesystem::path& sourceFolder, const std::filesystem::path& folder,
                                    const std::string& name, const Decoder& decoder);
/// Finds a file and reads all of it. `onRead` is told of each piece's bytes, and may throw. Throws FileError.
[[nodiscard]] InputFile describeInput(const std::filesystem::path& sourceFolder, const std::filesystem::path& folder,
                                      const std::string& name, const Decoder& decoder,
                                      const std::function<void(std::uint64_t)>& onRead);

/// Whether the search still finds the same contents. It reads them only if the stamp differs, which it then renews.
[[nodiscard]] bool isUnchanged(InputFile& input, const std::filesystem::path& sourceFolder, const Decoder& decoder,
                               const std::function<void(std::uint64_t)>& onRead);

/// Throws FileError.
[[nodiscard]] std::uint64_t hashOfFile(const std::filesystem::path& path,
                                       const std::function<void(std::uint64_t)>& onRead);

}  // namespace gangway::packing
