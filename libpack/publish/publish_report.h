#pragma once

#include <cstdint>

namespace gangway::packing {

struct FileCount {
  std::uint64_t files = 0;
  std::uint64_t bytes = 0;

  void add(std::uint64_t fileBytes) {
    ++files;
    bytes += fileBytes;
  }
};

struct PublishReport {
  /// The publication's files are these two: those that were written, and those that were there already.
  FileCount written;
  FileCount kept;
  /// Those that only the publication before needs.
  FileCount earlier;
  FileCount removed;
};

}  // namespace gangway::packing
