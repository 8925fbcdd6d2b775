#include "libpack/import/mesh/gltf/buffers.h"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/file_search.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/words.h"

namespace gangway::packing::gltf {
namespace {

/// Some exporters write a file for every mesh, and a process may open only so many.
constexpr std::size_t kMaxOpenBuffers = 64;
/// The vertex codec spends at least 2 bits on 16 bytes, and the index codecs more.
constexpr std::uint64_t kMaxMeshoptRatio = 64;

/// meshoptimizer asserts what this checks.
bool isDecodable(const MeshoptCompression& compression) {
  const auto& [count, stride, mode, filter] = compression;
  const bool unfiltered = filter.empty() || filter == "NONE";
  if (mode == "TRIANGLES" || mode == "INDICES") {
    return unfiltered && (stride == 2 || stride == 4) && (mode == "INDICES" || count % 3 == 0);
  }
  if (mode != "ATTRIBUTES" || stride == 0 || stride % 4 != 0 || stride > 256) return false;
  return unfiltered || filter == "EXPONENTIAL" || (filter == "OCTAHEDRAL" && stride <= 8) ||
         (filter == "QUATERNION" && stride == 8);
}

std::vector<std::byte> decodeMeshopt(Index view, const MeshoptCompression& compression, const FileRange& stored) {
  const auto& [count, stride, mode, filter] = compression;
  if (!isDecodable(compression) || count > stored.sizeBytes * kMaxMeshoptRatio / stride) {
    throw BadContent(fmt::format("bufferViews[{}] has an impossible meshopt mode, filter, stride or count", view));
  }
  const std::vector<std::byte> encoded = stored.readAll();
  std::vector<std::byte> decoded(count * stride);
  auto* decode = meshopt_decodeVertexBuffer;
  if (mode == "TRIANGLES") decode = meshopt_decodeIndexBuffer;
  if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
  if (decode(decoded.data(), count, stride, reinterpret_cast<const unsigned char*>(encoded.data()), encoded.size())) {
    throw BadContent(fmt::format("the meshopt data of bufferViews[{}] is damaged", view));
  }
  if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(decoded.data(), count, stride);
  if (filter == "QUATERNION") meshopt_decodeFilterQuat(decoded.data(), count, stride);
  if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(decoded.data(), count, stride);
  return decoded;
}

}  // namespace

Buffers::Buffers(const ReadContext& context, Document& document, std::optional<FileRange> binaryChunk)
    : context_(context),
      document_(document),
      binaryChunk_(std::move(binaryChunk)),
      decodedBytes_(context.scratch / "decoded-views") {}

View Buffers::view(Index index) {
  const BufferView view = document_.bufferView(index);
  if (const auto found = decodedViews_.find(index); found != decodedViews_.end()) {
    return {found->second, view.strideBytes};
  }
  const FileRange whole = buffer(view.buffer);
  if (!whole.holds(view.offsetBytes, view.sizeBytes)) {
    throw BadContent(fmt::format("bufferViews[{}] runs past the end of buffers[{}]", index, view.buffer));
  }
  FileRange bytes = whole.slice(view.offsetBytes, view.sizeBytes);
  if (view.meshopt)
    bytes = decodedViews_[index] = FileRange::appendedTo(decodedBytes_, decodeMeshopt(index, *view.meshopt, bytes));
  return {bytes, view.strideBytes};
}

std::filesystem::path Buffers::fileOf(const std::string& uri) const {
  if (auto found = findUri(context_.file, uri, context_.decoder)) return *found;
  const std::string name = withoutPercentEscapes(uri);
  if (leavesArchive(context_.file.parent_path(), name)) {
    throw BadContent(fmt::format("the file {} lies outside its archive", quotedText(name)),
                     "put it in the archive, or unpack that yourself and give --allow-folder");
  }
  throw BadContent(fmt::format("the file {} is missing", quotedText(name)), "put it beside the glTF file");
}

FileRange Buffers::image(const std::string& uri) {
  const std::optional<FileRange> embedded = document_.embedded(uri);
  return embedded ? *embedded : FileRange::whole(fileOf(uri));
}

FileRange Buffers::rawBytes(const std::string& uri) {
  if (auto embedded = document_.embedded(uri)) return *embedded;
  const std::filesystem::path real = std::filesystem::canonical(fileOf(uri));
  if (liesIn(real, std::filesystem::canonical(context_.file).parent_path())) return FileRange::whole(real);
  if (std::ranges::none_of(context_.options.rawFolders, [&](const auto& folder) { return liesIn(real, folder); })) {
    throw BadContent(
        fmt::format("its buffer {} lies outside the folders that were named", quotedText(withoutPercentEscapes(uri))),
        "if you trust it, give that file's folder with --allow-folder");
  }
  context_.log.borrowedFiles.push_back(real);
  return FileRange::whole(real);
}

FileRange Buffers::buffer(Index index) {
  if (const auto found = openBuffers_.find(index); found != openBuffers_.end()) return found->second;
  const Buffer buffer = document_.buffer(index);
  const std::optional<FileRange> bytes = buffer.uri.empty() ? binaryChunk_ : rawBytes(buffer.uri);
  if (!bytes || (buffer.uri.empty() && index != 0)) {
    throw BadContent(fmt::format("buffers[{}] has neither a URI nor a binary chunk", index), kCopyAgain);
  }
  if (bytes->sizeBytes < buffer.sizeBytes) {
    const bool isFile = !buffer.uri.empty() && !document_.embedded(buffer.uri);
    throw BadContent(fmt::format("buffers[{}]{} has {} bytes, and should have {}", index,
                                 isFile ? ", " + quotedText(buffer.uri) + "," : "", bytes->sizeBytes, buffer.sizeBytes),
                     kCopyAgain);
  }
  if (openBuffers_.size() == kMaxOpenBuffers) openBuffers_.clear();
  return openBuffers_[index] = *bytes;
}

}  // namespace gangway::packing::gltf
