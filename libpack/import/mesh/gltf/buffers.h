#pragma once

#include <map>
#include <optional>

#include "libpack/import/mesh/common/file_range.h"
#include "libpack/import/mesh/gltf/document.h"
#include "libpack/import/read_context.h"

namespace gangway::packing::gltf {

struct View {
  FileRange bytes;
  /// 0 if elements are packed tightly.
  std::uint64_t strideBytes = 0;
};

/// Finds the bytes of buffer views: in the GLB, in a data URI or in another file. A compressed view is decoded once,
/// into a scratch file. Every size is checked against the bytes that are really there; a mismatch throws BadContent.
class Buffers {
 public:
  Buffers(const ReadContext& context, Document& document, std::optional<FileRange> binaryChunk);

  [[nodiscard]] View view(Index index);
  /// It may lie anywhere, since it is of no use unless it decodes as an image.
  [[nodiscard]] FileRange image(const std::string& uri);

 private:
  FileRange buffer(Index index);
  /// Only from the folders that ReadOptions admits.
  FileRange rawBytes(const std::string& uri);
  [[nodiscard]] std::filesystem::path fileOf(const std::string& uri) const;

  const ReadContext& context_;
  Document& document_;
  std::optional<FileRange> binaryChunk_;
  std::map<Index, FileRange> openBuffers_;
  ScratchFile decodedBytes_;
  std::map<Index, FileRange> decodedViews_;
};

}  // namespace gangway::packing::gltf
