#pragma once

#include <optional>

#include "formats/store/chunk.h"
#include "libbase/file.h"
#include "libbase/file_error.h"

namespace gangway::inline formats {

/// A file of the work folder is not as it was written, as after a power cut. It can be made again.
struct DamagedWork : FileError {
  explicit DamagedWork(const std::filesystem::path& damaged)
      : FileError(damaged, "it was damaged while the job ran", "check the disk, or name another folder with --work"),
        file(damaged) {}

  std::filesystem::path file;
};

/// Writes a file of the work folder: pieces, each known by its hash, and then an index that says what they are.
/// Nothing is flushed to the disk, since every piece is checked when it is read.
class WorkFileWriter {
 public:
  explicit WorkFileWriter(const std::filesystem::path& path) : file_(File::create(path)) {}

  /// Returns the offset of `bytes`.
  std::uint64_t append(std::span<const std::byte> bytes);
  ChunkExtent append(const Chunk& chunk) { return {chunk.key, append(chunk.bytes), chunk.bytes.size()}; }
  /// Returns the hash of `index`.
  std::uint64_t finish(const Bytes& index);

 private:
  void flush();

  File file_;
  std::uint64_t flushedBytes_ = 0;
  Bytes unflushed_;
};

/// Reads what a WorkFileWriter wrote. It throws DamagedWork for a file that is missing, too.
class WorkFile {
 public:
  explicit WorkFile(const std::filesystem::path& path);

  /// The piece whose hash is the extent's key.
  [[nodiscard]] Bytes read(const ChunkExtent& piece) const;
  [[nodiscard]] Bytes index() const;

 private:
  File file_;
  std::uint64_t sizeBytes_;
};

/// Puts a file that is only an index at `path`, whole, by way of the name `draft` on the same disk.
void writeWorkNote(const std::filesystem::path& path, const std::filesystem::path& draft, const Bytes& note);
/// Nothing if it is missing or damaged.
[[nodiscard]] std::optional<Bytes> readWorkNote(const std::filesystem::path& path);

}  // namespace gangway::inline formats
