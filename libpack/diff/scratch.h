#pragma once

#include <optional>

#include "formats/bytes.h"
#include "formats/file.h"

namespace gangway {

/// Where temporary data goes, and how much of it one holder may keep in memory.
struct ScratchRoom {
  std::filesystem::path folder;
  std::size_t memoryBytes = 0;
};

/// Bytes that are appended and read back. What outgrows the memory goes to a file that has no name, so nothing is left
/// behind however the process ends. Throws FileError.
class ScratchBytes {
 public:
  explicit ScratchBytes(ScratchRoom room) : room_(std::move(room)) {}

  /// Returns their offset.
  std::uint64_t append(std::span<const std::byte> bytes);
  /// `bytes` must lie within what one call appended.
  void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const;

 private:
  void write(std::span<const std::byte> bytes);

  ScratchRoom room_;
  std::optional<File> file_;
  std::uint64_t writtenBytes_ = 0;
  Bytes pending_;
};

}  // namespace gangway
