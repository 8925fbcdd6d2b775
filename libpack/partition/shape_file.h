#pragma once

#include <filesystem>

#include "libbase/spill/scratch_file.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

/// Keeps a source's shared shapes on disk until they are placed. Any thread may read while one adds.
class ShapeFile {
 public:
  using Shape = ScratchFile::Piece;

  explicit ShapeFile(const std::filesystem::path& path) : file_(path) {}

  Shape add(const Mesh& mesh);
  [[nodiscard]] Mesh read(const Shape& shape) const;

 private:
  ScratchFile file_;
};

}  // namespace gangway::packing
