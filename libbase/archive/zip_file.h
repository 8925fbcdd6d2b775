#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "libbase/archive/archive.h"

namespace gangway::inline base {

/// A zip file of small entries, which are read whole. Names use `/`, and are found in any letter case.
class ZipReader {
 public:
  /// Throws FileError if it cannot be read, and MalformedData if it is no zip file.
  explicit ZipReader(const std::filesystem::path& file);

  /// Folded, and in order.
  [[nodiscard]] std::vector<std::string> names() const;
  /// The same, but spelt as the archive has them.
  [[nodiscard]] std::vector<std::string> namesAsWritten() const;
  /// Nothing if there is no such entry. Throws MalformedData if it is damaged, or all that was read is too much.
  [[nodiscard]] std::optional<std::string> read(const std::string& name);

 private:
  [[nodiscard]] std::string contentsOf(const Archive::Member& member) const;

  Archive archive_;
  /// How many members have been read, kept or passed by.
  std::size_t passed_ = 0;
  std::map<std::uint64_t, std::string> kept_;
  std::uint64_t keptBytes_ = 0;
  std::uint64_t readBytes_ = 0;
};

/// Writes names and their contents atomically. A name that ends in `/` is a folder. Throws FileError.
void writeZip(const std::filesystem::path& file, const std::vector<std::pair<std::string, std::string>>& entries);

}  // namespace gangway::inline base
