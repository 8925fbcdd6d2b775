#pragma once

#include <filesystem>

#include "formats/file.h"
#include "libpack/import/sink.h"

namespace gangway {

/// Keeps a source's shared shapes on disk until they are placed. Any thread may read while one adds.
class ShapeFile {
 public:
  struct Shape {
    std::uint64_t offsetBytes = 0;
    std::uint64_t sizeBytes = 0;
  };

  explicit ShapeFile(const std::filesystem::path& path) : file_(File::createUnnamed(path)) {}

  Shape add(const Mesh& mesh);
  [[nodiscard]] Mesh read(const Shape& shape) const;

 private:
  File file_;
  std::uint64_t endBytes_ = 0;
};

}  // namespace gangway
