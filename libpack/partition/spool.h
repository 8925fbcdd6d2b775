#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "formats/chunk.h"
#include "formats/file.h"
#include "libpack/partition/objects.h"

namespace gangway {

// A spool is the temporary file that carries one source from its reader's process to the builder. Only the program
// that wrote it reads it.

struct SpooledObject {
  GridBox bounds;
  std::uint64_t offsetBytes = 0;
  std::uint32_t sizeBytes = 0;
  std::uint32_t triangles = 0;
};

struct SpoolIndex {
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  Box bounds;
  std::vector<SpooledObject> objects;
  std::vector<ChunkExtent> partPages;
};

/// Objects that are ready to append, with offsets that count from the start of `bytes`.
struct EncodedObjects {
  Bytes bytes;
  std::vector<SpooledObject> objects;
};

/// No patch has more than 65,535 points.
[[nodiscard]] EncodedObjects encodeObjects(std::span<const Object> objects);

class SpoolWriter {
 public:
  explicit SpoolWriter(const std::filesystem::path& path) : file_(File::create(path)) {}

  void addObjects(const EncodedObjects& encoded);
  void addPartPage(const Chunk& page);
  void finish(std::uint64_t parts, std::uint64_t triangles, const Box& bounds);

 private:
  std::uint64_t append(std::span<const std::byte> bytes);
  void flush();

  File file_;
  std::uint64_t flushedBytes_ = 0;
  Bytes unflushed_;
  SpoolIndex index_;
};

[[nodiscard]] SpoolIndex readSpoolIndex(const File& spool);
[[nodiscard]] Object readObject(const File& spool, const SpooledObject& object, SourceId source);

}  // namespace gangway
