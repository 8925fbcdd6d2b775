#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "formats/store/geometry_codec.h"
#include "formats/store/node.h"

namespace gangway::inline formats {

struct EncodedNode {
  Bytes bytes;
  DecodedSize size;
};

/// A node's geometry alone.
[[nodiscard]] EncodedNode encodeMesh(const GridMesh& mesh);
[[nodiscard]] EncodedNode encodeNode(const NodeHeader& header, const EncodedNode& geometry);
[[nodiscard]] inline EncodedNode encodeNode(const NodeHeader& header, const GridMesh& mesh) {
  return encodeNode(header, encodeMesh(mesh));
}

struct SealedNodes {
  Chunk chunk;
  NodesLink link;
};

/// Makes the chunk that holds from 1 to kMaxSiblings sibling nodes.
[[nodiscard]] SealedNodes sealNodes(std::span<const EncodedNode> siblings);

/// Decodes the payload of the chunk that `link` names. Throws MalformedData, also if its size is not the link's.
[[nodiscard]] std::vector<Node> decodeNodes(std::span<const std::byte> payload, const NodesLink& link,
                                            const Grid& grid);

/// The same, with each geometry left packed, and so unchecked.
[[nodiscard]] Siblings decodePackedNodes(std::span<const std::byte> payload, const NodesLink& link, const Grid& grid);
/// Decodes the geometry of one of those. Throws MalformedData.
[[nodiscard]] Geometry unpackGeometry(const NodeHeader& header, std::span<const std::byte> packed, const Grid& grid);

/// Only the siblings whose bits are set in `chosen`. Each of the others is left empty.
[[nodiscard]] std::vector<Node> decodeChosenNodes(std::span<const std::byte> payload, std::uint64_t chosen,
                                                  const Grid& grid);

/// All of them without their triangles, which is far quicker.
[[nodiscard]] std::vector<NodeHeader> decodeHeaders(std::span<const std::byte> payload);

/// A node as the packer had it. Its mesh is as it is stored, so perhaps not placed.
struct GridNode : NodeHeader {
  GridMesh mesh;
};

[[nodiscard]] std::vector<GridNode> decodeGridNodes(std::span<const std::byte> payload, const Grid& grid);

/// The chunks that some siblings link to, each once, in order. Their places follow the siblings' own chunk.
template <class Header>
[[nodiscard]] std::vector<ChunkKey> linkedKeysOf(std::span<const Header> siblings) {
  std::vector<ChunkKey> keys;
  for (const NodeHeader& node : siblings) {
    if (node.children && std::ranges::find(keys, node.children->key) == keys.end()) keys.push_back(node.children->key);
  }
  return keys;
}

void encodeHeader(const NodeHeader& header, ByteWriter& out);
[[nodiscard]] NodeHeader decodeHeader(ByteReader& in);
void encodeLink(const NodesLink& link, ByteWriter& out);
[[nodiscard]] NodesLink decodeLink(ByteReader& in);

}  // namespace gangway::inline formats
