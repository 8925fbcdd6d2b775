#include "libpack/import/mesh/gltf/container.h"

#include <fmt/core.h>

#include <array>

#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing::gltf {
namespace {

constexpr std::uint32_t kGlbMagic = 0x46546C67;
constexpr std::uint32_t kJsonChunk = 0x4E4F534A;
constexpr std::uint32_t kBinaryChunk = 0x004E4942;
constexpr std::uint64_t kHeaderBytes = 12;
constexpr std::uint64_t kChunkHeaderBytes = 8;

void require(const FileRange& file, std::uint64_t offsetBytes, std::uint64_t sizeBytes) {
  if (file.holds(offsetBytes, sizeBytes)) return;
  throw BadContent(fmt::format("it has {} bytes, and should have {}", file.sizeBytes, offsetBytes + sizeBytes),
                   kCopyAgain);
}

std::uint32_t wordAt(const FileRange& file, std::uint64_t offsetBytes) {
  std::uint32_t word = 0;
  require(file, offsetBytes, sizeof(word));
  file.read(offsetBytes, std::as_writable_bytes(std::span(&word, 1)));
  return word;
}

FileRange chunkAt(const FileRange& file, std::uint64_t offsetBytes) {
  const std::uint32_t sizeBytes = wordAt(file, offsetBytes);
  require(file, offsetBytes + kChunkHeaderBytes, sizeBytes);
  return file.slice(offsetBytes + kChunkHeaderBytes, sizeBytes);
}

}  // namespace

Container openContainer(const std::filesystem::path& path) {
  const FileRange file = FileRange::whole(path);
  if (file.sizeBytes == 0) throw BadContent("it is empty");
  if (file.sizeBytes < sizeof(kGlbMagic) || wordAt(file, 0) != kGlbMagic) return {.json = file};

  const std::uint32_t version = wordAt(file, 4);
  if (version != 2) throw BadContent(fmt::format("it is GLB version {}", version), "export it as glTF 2");
  const std::uint32_t statedBytes = wordAt(file, 8);
  require(file, 0, statedBytes);
  if (wordAt(file, kHeaderBytes + 4) != kJsonChunk) throw BadContent("its first chunk is not JSON");
  Container container{.isGlb = true, .json = chunkAt(file, kHeaderBytes)};

  const std::uint64_t next = container.json.offsetBytes + container.json.sizeBytes;
  if (!file.holds(next, kChunkHeaderBytes) || wordAt(file, next + 4) != kBinaryChunk) return container;
  // GLB's sizes have 32 bits. Exporters that pass 4 GiB let them wrap, and the JSON still has the true ones.
  const std::uint64_t dataStart = next + kChunkHeaderBytes;
  container.binary =
      file.sizeBytes > UINT32_MAX ? file.slice(dataStart, file.sizeBytes - dataStart) : chunkAt(file, next);
  return container;
}

}  // namespace gangway::packing::gltf
