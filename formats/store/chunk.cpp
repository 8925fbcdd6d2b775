#include "formats/store/chunk.h"

#include <lz4.h>
#include <lz4hc.h>

#include <cassert>

namespace gangway::inline formats {
namespace {

struct ChunkHeader {
  ChunkType type;
  std::uint32_t payloadBytes;
};

// The quickest of LZ4's thorough levels. All decode equally fast.
constexpr int kCompressionLevel = 3;
// One byte of an LZ4 block stands for at most this many.
constexpr std::size_t kMaxExpansion = 255;

}  // namespace

Chunk sealChunk(ChunkType type, std::span<const std::byte> payload) {
  if (payload.size() > kMaxPayloadBytes) {
    throw std::length_error("a chunk of the store would pass 256 MiB; shorten the longest names or properties");
  }
  const ChunkHeader header{type, static_cast<std::uint32_t>(payload.size())};
  const int capacity = LZ4_compressBound(static_cast<int>(payload.size()));
  Bytes bytes(sizeof header + static_cast<std::size_t>(capacity));
  std::memcpy(bytes.data(), &header, sizeof header);
  const int size =
      LZ4_compress_HC(reinterpret_cast<const char*>(payload.data()), reinterpret_cast<char*>(&bytes[sizeof header]),
                      static_cast<int>(payload.size()), capacity, kCompressionLevel);
  assert(size > 0);
  bytes.resize(sizeof header + static_cast<std::size_t>(size));
  return {hashOf(bytes), std::move(bytes)};
}

Bytes openChunk(const Chunk& chunk, ChunkType type) {
  require(hashOf(chunk.bytes) == chunk.key, "its checksum is wrong");
  const auto header = ByteReader(chunk.bytes).fixed<ChunkHeader>();
  const std::span<const std::byte> block = std::span(chunk.bytes).subspan(sizeof header);
  require(header.type == type, "it is of the wrong type");
  require(header.payloadBytes <= kMaxPayloadBytes && header.payloadBytes <= block.size() * kMaxExpansion,
          "its size is impossible");
  Bytes payload(header.payloadBytes);
  const int size =
      LZ4_decompress_safe(reinterpret_cast<const char*>(block.data()), reinterpret_cast<char*>(payload.data()),
                          static_cast<int>(block.size()), static_cast<int>(payload.size()));
  require(size == static_cast<int>(payload.size()), "it does not decompress");
  return payload;
}

}  // namespace gangway::inline formats
