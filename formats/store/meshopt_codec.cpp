#include "formats/store/meshopt_codec.h"

#include <meshoptimizer.h>

namespace gangway::inline formats {

std::vector<unsigned char> encodeVertexBuffer(std::span<const std::byte> vertices, std::size_t vertexBytes) {
  [[maybe_unused]] static const bool kPinned = (meshopt_encodeVertexVersion(0), true);
  const std::size_t count = vertices.size() / vertexBytes;
  std::vector<unsigned char> encoded(meshopt_encodeVertexBufferBound(count, vertexBytes));
  encoded.resize(meshopt_encodeVertexBuffer(encoded.data(), encoded.size(), vertices.data(), count, vertexBytes));
  return encoded;
}

std::vector<unsigned char> encodeIndexBuffer(std::span<const std::uint32_t> indices, std::size_t vertexCount) {
  [[maybe_unused]] static const bool kPinned = (meshopt_encodeIndexVersion(1), true);
  std::vector<unsigned char> encoded(meshopt_encodeIndexBufferBound(indices.size(), vertexCount));
  encoded.resize(meshopt_encodeIndexBuffer(encoded.data(), encoded.size(), indices.data(), indices.size()));
  return encoded;
}

}  // namespace gangway::inline formats
