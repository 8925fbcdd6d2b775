#pragma once

#include <cstdint>
#include <span>

#include "libbase/bytes.h"

namespace gangway::inline formats {

enum class ChunkType : std::uint32_t {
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
