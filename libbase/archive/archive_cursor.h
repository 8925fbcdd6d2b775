#pragma once

#include <cstdint>
#include <exception>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "libbase/archive/inflater.h"

struct archive;

namespace gangway::inline base {

enum class ArchiveKind : std::uint8_t { kZip, kSevenZip, kTar };

/// One pass through an archive, from its first entry to its last. Failures throw ArchiveError, and end the pass.
class ArchiveCursor {
 public:
  struct Entry {
    /// As UTF-8 if the archive declares that, and otherwise its own bytes. Absent if it is not what it is declared as.
    std::optional<std::string> name;
    std::uint64_t sizeBytes = 0;
    bool isFolder = false;
    /// Not a link or a device.
    bool isOrdinary = true;
    bool isEncrypted = false;
  };

  /// `onInflated` is told how much of a tar file has been read, which may be long between two entries. It may throw.
  ArchiveCursor(const std::filesystem::path& file, ArchiveKind kind, std::function<void(std::uint64_t)> onInflated);
  ArchiveCursor(const ArchiveCursor&) = delete;
  ArchiveCursor& operator=(const ArchiveCursor&) = delete;

  /// Absent after the last, once the archive has been found to be whole.
  std::optional<Entry> next();
  /// How often `next` has given an entry.
  [[nodiscard]] std::uint64_t entriesPassed() const { return entriesPassed_; }
  /// Fills some of `bytes` from the latest entry, and returns how much. That is 0 at its end.
  std::size_t read(std::span<std::byte> bytes);

 private:
  std::size_t inflate();
  [[noreturn]] void fail() const;

  ArchiveKind kind_;
  std::function<void(std::uint64_t)> onInflated_;
  std::optional<Inflater> tar_;
  std::string inflated_;
  std::uint64_t inflatedBytes_ = 0;
  /// What was thrown below libarchive, which is C.
  std::exception_ptr failure_;
  std::unique_ptr<::archive, int (*)(::archive*)> reader_;
  std::uint64_t entriesPassed_ = 0;
};

[[noreturn]] void failAsDamaged(ArchiveKind kind);
[[noreturn]] void failAsEncrypted();

}  // namespace gangway::inline base
