#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

#include "libbase/archive/archive_error.h"

struct archive;
struct gzFile_s;

namespace gangway::inline base {

/// Reads one file that may be compressed with gzip, bzip2, xz or Zstandard. Failures throw ArchiveError.
class Inflater {
 public:
  explicit Inflater(const std::filesystem::path& file);

  /// Fills as much as there is, and returns how much that was. A checksum is sure to be checked only once that is 0.
  std::size_t read(std::span<char> bytes);
  /// How much of the file itself has been read.
  [[nodiscard]] std::uint64_t packedBytes() const;

 private:
  /// libarchive does not check gzip's checksum, so zlib reads that.
  std::unique_ptr<gzFile_s, int (*)(gzFile_s*)> gzip_;
  std::unique_ptr<::archive, int (*)(::archive*)> other_;
};

}  // namespace gangway::inline base
