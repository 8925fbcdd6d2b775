#include "formats/store/chunk.h"

#include <lz4.h>
#include <zstd.h>

#include <new>

namespace gangway::inline formats {
namespace {

/// Format 1 has only LZ4. Its chunks keep their bytes when a later store takes them over.
enum class Codec : std::uint16_t { kLz4, kZstandard };

struct ChunkHeader {
  ChunkType type;
  Codec codec;
  std::uint32_t payloadBytes;
};

// Higher levels save a few hundredths of the bytes, for several times the time.
constexpr int kCompressionLevel = 4;

bool expand(Codec codec, std::span<const std::byte> block, Bytes& payload) {
  if (codec == Codec::kZstandard)
    return ZSTD_decompress(payload.data(), payload.size(), block.data(), block.size()) == payload.size();
  const int size = static_cast<int>(payload.size());
  return LZ4_decompress_safe(reinterpret_cast<const char*>(block.data()), reinterpret_cast<char*>(payload.data()),
                             static_cast<int>(block.size()), size) == size;
}

/// One byte of a block stands for at most this many.
std::size_t mostExpansionOf(Codec codec) { return codec == Codec::kLz4 ? 255 : 32768; }

}  // namespace

Chunk sealChunk(ChunkType type, std::span<const std::byte> payload) {
  if (payload.size() > kMaxPayloadBytes) {
    throw std::length_error("a chunk of the store would pass 256 MiB; shorten the longest names or properties");
  }
  const ChunkHeader header{type, Codec::kZstandard, static_cast<std::uint32_t>(payload.size())};
  const std::size_t capacity = ZSTD_compressBound(payload.size());
  Bytes bytes(sizeof header + capacity);
  std::memcpy(bytes.data(), &header, sizeof header);
  const std::size_t size =
      ZSTD_compress(&bytes[sizeof header], capacity, payload.data(), payload.size(), kCompressionLevel);
  // With room for any result, only memory can be short.
  if (ZSTD_isError(size) != 0) throw std::bad_alloc();
  bytes.resize(sizeof header + size);
  return {hashOf(bytes), std::move(bytes)};
}

Bytes openChunk(const Chunk& chunk, ChunkType type) {
  require(hashOf(chunk.bytes) == chunk.key, "its checksum is wrong");
  const auto header = ByteReader(chunk.bytes).fixed<ChunkHeader>();
  const std::span<const std::byte> block = std::span(chunk.bytes).subspan(sizeof header);
  require(header.type == type, "it is of the wrong type");
  require(header.codec <= Codec::kZstandard, "its compression is unknown");
  require(header.payloadBytes <= std::min(kMaxPayloadBytes, block.size() * mostExpansionOf(header.codec)),
          "its size is impossible");
  Bytes payload(header.payloadBytes);
  require(expand(header.codec, block, payload), "it does not decompress");
  return payload;
}

}  // namespace gangway::inline formats
