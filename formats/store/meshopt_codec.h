#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

// meshoptimizer's encoders, at the versions that docs/store-format.md names. Its own defaults rise with its releases,
// and an older release cannot decode what they write.
namespace gangway::inline formats {

/// `vertexBytes` is a multiple of 4, and at most 256.
[[nodiscard]] std::vector<unsigned char> encodeVertexBuffer(std::span<const std::byte> vertices,
                                                            std::size_t vertexBytes);

/// It may rotate a triangle's corners.
[[nodiscard]] std::vector<unsigned char> encodeIndexBuffer(std::span<const std::uint32_t> indices,
                                                           std::size_t vertexCount);

}  // namespace gangway::inline formats
