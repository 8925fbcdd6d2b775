#pragma once

#include <cstdint>
#include <span>

#include "libbase/bytes.h"

namespace gangway::inline formats {

enum class ChunkType : std::uint16_t {
  kManifest = 1,
  kDirectory = 2,
  kParts = 3,
  kNodes = 4,
  kCellIndex = 5,
  kOccluders = 6,
  kFarField = 7,
  kNearGeometry = 8,
};

/// The hash of a chunk's stored bytes. It is both the chunk's name and its checksum.
using ChunkKey = std::uint64_t;

/// Where a chunk lies in a file.
struct ChunkExtent {
  ChunkKey key = 0;
  std::uint64_t offsetBytes = 0;
  std::uint64_t sizeBytes = 0;
};

/// Where a link's chunk lies in the file that the link was read from. A size of 0 leaves it to the directory.
struct ChunkPlace {
  std::uint64_t offsetBytes = 0;
  std::uint32_t sizeBytes = 0;

  void encode(ByteWriter& out) const {
    out.fixed(offsetBytes);
    out.fixed(sizeBytes);
  }
  [[nodiscard]] static ChunkPlace decode(ByteReader& in) {
    return {in.fixed<std::uint64_t>(), in.fixed<std::uint32_t>()};
  }
  bool operator==(const ChunkPlace&) const = default;
};

constexpr std::size_t kPlaceBytes = 12;

[[nodiscard]] inline ChunkPlace placeOf(const ChunkExtent& extent) {
  return {extent.offsetBytes, static_cast<std::uint32_t>(extent.sizeBytes)};
}

/// No chunk's payload is larger, so no damaged size can ask for more memory.
constexpr std::size_t kMaxPayloadBytes = std::size_t{1} << 28;

/// A chunk as it is stored.
struct Chunk {
  ChunkKey key = 0;
  Bytes bytes;
};

/// Compresses `payload`. Throws std::length_error if it is larger than kMaxPayloadBytes.
[[nodiscard]] Chunk sealChunk(ChunkType type, std::span<const std::byte> payload);

/// Checks the key and the type, and returns the payload. Throws MalformedData.
[[nodiscard]] Bytes openChunk(const Chunk& chunk, ChunkType type);

}  // namespace gangway::inline formats
