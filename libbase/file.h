#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>
#include <vector>

namespace gangway::inline base {

/// An open file, read and written by offset, so that threads can share it. Failures throw FileError.
class File {
 public:
  [[nodiscard]] static File openToRead(const std::filesystem::path& path);
  /// Makes an empty file for reading and writing, in place of any that is there.
  [[nodiscard]] static File create(const std::filesystem::path& path);

  /// The same, but it loses its name at once, so nothing is left of it however the process ends.
  [[nodiscard]] static File createUnnamed(const std::filesystem::path& path);

  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  /// The same open file, which outlives this.
  [[nodiscard]] File duplicate() const;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t sizeBytes() const;
  [[nodiscard]] std::vector<std::byte> read(std::uint64_t offsetBytes, std::size_t sizeBytes) const;
  /// Fills all of `bytes`, or throws.
  void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const;
  void write(std::uint64_t offsetBytes, std::span<const std::byte> bytes) const;

 private:
  friend class AtomicFile;
  File(std::filesystem::path path, int descriptor) : path_(std::move(path)), descriptor_(descriptor) {}

  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// A file that appears at its path whole or not at all. Without `publish` it leaves nothing behind.
class AtomicFile {
 public:
  /// Throws FileError at once if the path cannot be written.
  explicit AtomicFile(const std::filesystem::path& path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  [[nodiscard]] const File& file() const { return file_; }
  /// Flushes to the disk, then replaces whatever is at the path.
  void publish();

 private:
  File file_;
  std::filesystem::path draft_;
  bool draftHasName_ = false;
};

void writeFileAtomically(const std::filesystem::path& path, std::string_view contents);

}  // namespace gangway::inline base
