#include "libpack/publish/site.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "formats/store/store.h"
#include "libpack/publish/private_folders.h"

namespace gangway::packing {
namespace {

bool isForViewer(const Chunk& chunk) {
  const auto type = ByteReader(chunk.bytes).fixed<ChunkType>();
  return type == ChunkType::kManifest || type == ChunkType::kParts || type == ChunkType::kNodes;
}

std::string textOf(const Chunk& chunk) {
  return {reinterpret_cast<const char*>(chunk.bytes.data()), chunk.bytes.size()};
}

/// With no directory, and no place for the root.
Chunk sealApart(const Manifest& manifest, std::uint64_t formatVersion) {
  ByteWriter out;
  out.array(std::vector<DirectoryPage>());
  if (formatVersion > 1) ChunkPlace().encode(out);
  encodeManifest(manifest, out);
  return sealChunk(ChunkType::kManifest, out.bytes());
}

}  // namespace

Site::Site(const Store& store, const Publication& publication, WebViewer viewer)
    : store_(store), extents_(store.extents()) {
  // The manifest is last in the file.
  StoreHeader header{.version = store.formatVersion(), .manifest = extents_.back()};
  if (Manifest manifest = store.manifest(); removePrivateFolders(manifest)) {
    const Chunk chunk = sealApart(manifest, header.version);
    files_.emplace(pathOf(chunk.key), textOf(chunk));
    header.manifest.key = chunk.key;
    extents_.pop_back();
  }
  header.checksum = header.hash();
  std::ranges::sort(extents_, {}, &ChunkExtent::key);
  for (auto& [path, bytes] : viewer.program) files_.emplace(path, std::move(bytes));
  const auto addressOf = [&](const std::string& text) {
    return files_.emplace(fmt::format("review/{:016x}.json", hashOf(text)), text).first->first;
  };
  const std::string digits = fmt::format("{:02x}", fmt::join(std::as_bytes(std::span(&header, 1)), ""));
  files_.emplace(kPage, pageWith(std::move(viewer.page), publication, "header", digits, addressOf));
}

std::vector<std::string> Site::paths(const BuildProgress& progress) const {
  std::vector<std::string> paths;
  std::vector<ChunkExtent> extents = extents_;
  std::ranges::sort(extents, {}, &ChunkExtent::offsetBytes);
  for (const ChunkExtent& extent : extents) {
    if (isForViewer(store_.check(extent))) paths.push_back(pathOf(extent.key));
    progress("checking the store", "bytes", extent.offsetBytes + extent.sizeBytes, store_.sizeBytes());
  }
  for (const auto& [path, bytes] : files_) {
    if (path != kPage) paths.push_back(path);
  }
  paths.emplace_back(kPage);
  return paths;
}

std::optional<std::string> Site::read(std::string_view path) const {
  if (const auto file = files_.find(path); file != files_.end()) return file->second;
  const std::optional<ChunkKey> key = keyIn(path);
  if (!key) return std::nullopt;
  const auto extent = std::ranges::lower_bound(extents_, *key, {}, &ChunkExtent::key);
  if (extent == extents_.end() || extent->key != *key) return std::nullopt;
  const Chunk chunk = store_.check(*extent);
  return isForViewer(chunk) ? std::optional(textOf(chunk)) : std::nullopt;
}

std::string_view Site::mediaTypeOf(std::string_view path) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kTypes{{
      {".html", "text/html; charset=utf-8"},
      {".js", "text/javascript; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},
      {".json", "application/json"},
      {".wasm", "application/wasm"},
      {".svg", "image/svg+xml"},
      {".txt", "text/plain; charset=utf-8"},
  }};
  for (const auto& [ending, type] : kTypes) {
    if (path.ends_with(ending)) return type;
  }
  return "application/octet-stream";
}

std::string Site::pathOf(ChunkKey key) { return fmt::format("chunks/{:02x}/{:016x}.bin", key >> 56, key); }

std::optional<ChunkKey> Site::keyIn(std::string_view path) {
  const std::string_view name = path.substr(path.rfind('/') + 1);
  ChunkKey key = 0;
  std::from_chars(name.data(), name.data() + name.size(), key, 16);
  return path == pathOf(key) ? std::optional(key) : std::nullopt;
}

}  // namespace gangway::packing
