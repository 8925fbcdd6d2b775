#include "formats/node_codec.h"

#include <algorithm>
#include <cassert>

#include "formats/point_codec.h"

namespace gangway {
namespace {

enum NodeFlag : std::uint8_t { kHasChildren = 1, kHasSolids = 2, kMerged = 4, kHollowed = 8, kMixed = 16 };

// What a decoded node is charged, besides its arrays. It covers the pager's records and the allocator's too.
constexpr std::size_t kNodeBytes = 640;
static_assert(sizeof(Node) <= kNodeBytes / 2);

DecodedSize sizeOfHeader(const NodeHeader& header) {
  return {.otherBytes = kNodeBytes + header.sources.size() * sizeof(SourceId)};
}

void encodeBox(const GridBox& box, ByteWriter& out) {
  encodeGridPoint(box.min, out);
  encodeGridPoint(box.size(), out);
}

GridBox decodeBox(ByteReader& in) {
  const GridPoint min = decodeGridPoint(in);
  const GridPoint size = decodeGridPoint(in);
  require(size.x >= 0 && size.y >= 0 && size.z >= 0, "a box is inside out");
  return {min, min + size};
}

Node decodeNode(ByteReader& in, const Grid& grid) {
  Node node;
  const auto flags = in.fixed<std::uint8_t>();
  node.merged = (flags & kMerged) != 0;
  node.mixed = (flags & kMixed) != 0;
  node.hollowed = (flags & kHollowed) != 0;
  node.bounds = decodeBox(in);
  if ((flags & kHasSolids) != 0) node.solidBounds = decodeBox(in);
  if ((flags & kHasChildren) != 0) {
    node.errorMetres = in.fixed<float>();
    require(node.errorMetres > 0 && std::isfinite(node.errorMetres), "a node's error is impossible");
    node.children = decodeLink(in);
  }
  node.sources = in.array<SourceId>();
  node.geometry = decodeGeometry(in, grid);
  return node;
}

}  // namespace

void encodeLink(const NodesLink& link, ByteWriter& out) {
  out.fixed(link.key);
  out.varint(link.size.vertices);
  out.varint(link.size.triangles);
  out.varint(link.size.otherBytes);
}

NodesLink decodeLink(ByteReader& in) {
  NodesLink link{in.fixed<ChunkKey>()};
  link.size.vertices = in.varintUpTo(kMaxSiblings * kMaxNodeTriangles * 3);
  link.size.triangles = in.varintUpTo(kMaxSiblings * kMaxNodeTriangles);
  link.size.otherBytes = in.varintUpTo(kMaxPayloadBytes * 8);
  return link;
}

EncodedNode encodeNode(const NodeHeader& header, const GridMesh& mesh) {
  assert(!header.bounds.empty() && (header.errorMetres > 0) == header.children.has_value());
  ByteWriter out;
  out.fixed<std::uint8_t>((header.children ? kHasChildren : 0) | (header.solidBounds.empty() ? 0 : kHasSolids) |
                          (header.merged ? kMerged : 0) | (header.hollowed ? kHollowed : 0) |
                          (header.mixed ? kMixed : 0));
  encodeBox(header.bounds, out);
  if (!header.solidBounds.empty()) encodeBox(header.solidBounds, out);
  if (header.children) {
    out.fixed(header.errorMetres);
    encodeLink(*header.children, out);
  }
  out.array(header.sources);
  DecodedSize size = encodeGeometry(mesh, out);
  size += sizeOfHeader(header);
  return {out.bytes(), size};
}

SealedNodes sealNodes(std::span<const EncodedNode> siblings) {
  assert(!siblings.empty() && siblings.size() <= kMaxSiblings);
  ByteWriter out;
  DecodedSize size;
  out.varint(siblings.size());
  for (const EncodedNode& node : siblings) {
    out.raw(node.bytes);
    size += node.size;
  }
  Chunk chunk = sealChunk(ChunkType::kNodes, out.bytes());
  const NodesLink link{chunk.key, size};
  return {std::move(chunk), link};
}

std::vector<Node> decodeNodes(std::span<const std::byte> payload, const NodesLink& link, const Grid& grid) {
  ByteReader in(payload);
  std::vector<Node> nodes(in.varintUpTo(kMaxSiblings));
  DecodedSize size;
  for (Node& node : nodes) {
    node = decodeNode(in, grid);
    size += sizeOfHeader(node);
    size += decodedSizeOf(node.geometry);
  }
  require(!nodes.empty() && in.atEnd() && size == link.size, "it is not of the size that its parent states");
  return nodes;
}

}  // namespace gangway
