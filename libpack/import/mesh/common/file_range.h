#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "libbase/file.h"
#include "libbase/spill/scratch_file.h"

namespace gangway::packing {

/// Some bytes of a file, which stays open as long as any range of it.
struct FileRange {
  std::shared_ptr<const File> file;
  std::uint64_t offsetBytes = 0;
  std::uint64_t sizeBytes = 0;

  [[nodiscard]] static FileRange whole(const std::filesystem::path& path) {
    auto opened = std::make_shared<const File>(File::openToRead(path));
    return {opened, 0, opened->sizeBytes()};
  }

  /// Appends `bytes` to `scratch`, and gives where they now lie.
  [[nodiscard]] static FileRange appendedTo(ScratchFile& scratch, std::span<const std::byte> bytes) {
    const ScratchFile::Piece piece = scratch.append(bytes);
    return {scratch.file(), piece.offsetBytes, piece.sizeBytes};
  }

  /// Both numbers may come from a file: nothing here can wrap.
  [[nodiscard]] bool holds(std::uint64_t offset, std::uint64_t size) const {
    return offset <= sizeBytes && size <= sizeBytes - offset;
  }
  /// For these two, the range holds what is asked for.
  [[nodiscard]] FileRange slice(std::uint64_t offset, std::uint64_t size) const {
    return {file, offsetBytes + offset, size};
  }
  void read(std::uint64_t offset, std::span<std::byte> bytes) const { file->read(offsetBytes + offset, bytes); }

  /// The first bytes, or all if there are fewer.
  [[nodiscard]] std::string head(std::size_t maxBytes) const {
    std::string text(std::min<std::uint64_t>(maxBytes, sizeBytes), 0);
    read(0, std::as_writable_bytes(std::span(text)));
    return text;
  }

  /// Whether it begins with anything but the zeros, blanks and end marks that some programs fill a last block with.
  [[nodiscard]] bool isMoreThanPadding() const {
    constexpr std::size_t kLookedAtBytes = 4096;
    return head(kLookedAtBytes).find_first_not_of(std::string_view("\0 \t\r\n\x1A", 6)) != std::string::npos;
  }

  [[nodiscard]] std::vector<std::byte> readAll() const {
    std::vector<std::byte> bytes(sizeBytes);
    read(0, bytes);
    return bytes;
  }
};

}  // namespace gangway::packing
