#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

#include "libbase/bytes.h"
#include "libbase/file.h"

namespace gangway::inline base {

/// Bytes that are appended and read back. What outgrows the memory goes to a file that has no name, so nothing is left
/// behind however the process ends. Throws FileError.
class ScratchFile {
 public:
  struct Piece {
    std::uint64_t offsetBytes = 0;
    std::uint64_t sizeBytes = 0;
  };

  /// The file is made when it is first needed, under a name that starts with `stem`. With no memory, any thread may
  /// read while one appends.
  explicit ScratchFile(std::filesystem::path stem, std::size_t memoryBytes = 0)
      : stem_(std::move(stem)), memoryBytes_(memoryBytes) {}

  Piece append(std::span<const std::byte> bytes);
  /// Starts again at the front. Earlier pieces are no longer valid.
  void rewind();
  [[nodiscard]] std::uint64_t sizeBytes() const { return writtenBytes_ + pending_.size(); }

  /// With any memory, `bytes` must lie within one piece.
  void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const;
  [[nodiscard]] Bytes read(const Piece& piece) const;
  /// The file, with all that has been appended so far written to it.
  [[nodiscard]] std::shared_ptr<const File> file();

 private:
  std::filesystem::path stem_;
  std::size_t memoryBytes_;
  std::shared_ptr<const File> file_;
  std::uint64_t writtenBytes_ = 0;
  Bytes pending_;
};

}  // namespace gangway::inline base
