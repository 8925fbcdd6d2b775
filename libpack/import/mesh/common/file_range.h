#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "formats/file.h"

namespace gangway {

/// Some bytes of a file, which stays open as long as any range of it.
struct FileRange {
  std::shared_ptr<const File> file;
  std::uint64_t offsetBytes = 0;
  std::uint64_t sizeBytes = 0;

  [[nodiscard]] static FileRange whole(const std::filesystem::path& path) {
    auto opened = std::make_shared<const File>(File::openToRead(path));
    return {opened, 0, opened->sizeBytes()};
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

  [[nodiscard]] std::vector<std::byte> readAll() const {
    std::vector<std::byte> bytes(sizeBytes);
    read(0, bytes);
    return bytes;
  }
};

/// A temporary file that is written from front to back.
class ScratchFile {
 public:
  explicit ScratchFile(const std::filesystem::path& path) : file_(std::make_shared<const File>(File::create(path))) {}

  [[nodiscard]] std::uint64_t sizeBytes() const { return sizeBytes_; }
  /// All that was appended since the file had the given size.
  [[nodiscard]] FileRange since(std::uint64_t offsetBytes) const {
    return {file_, offsetBytes, sizeBytes_ - offsetBytes};
  }

  FileRange append(std::span<const std::byte> bytes) {
    file_->write(sizeBytes_, bytes);
    sizeBytes_ += bytes.size();
    return since(sizeBytes_ - bytes.size());
  }
  /// Starts again at the front. Earlier ranges are no longer valid.
  void rewind() { sizeBytes_ = 0; }

 private:
  std::shared_ptr<const File> file_;
  std::uint64_t sizeBytes_ = 0;
};

}  // namespace gangway
