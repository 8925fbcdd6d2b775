#include "formats/store/node_codec.h"

#include <algorithm>
#include <cassert>

#include "formats/store/placement.h"
#include "formats/store/point_codec.h"

namespace gangway::inline formats {
namespace {

enum NodeFlag : std::uint8_t {
  kHasChildren = 1,
  kHasSolids = 2,
  kMerged = 4,
  kHollowed = 8,
  kMixed = 16,
  kUnplaced = 32
};

// What a decoded node is charged, besides its arrays. It covers the pager's records and the allocator's too.
constexpr std::size_t kNodeBytes = 832;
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

void encodePlacement(const Placement& placement, ByteWriter& out) {
  out.fixed(placement.rotation);
  out.fixed(placement.translation);
  out.fixed(placement.part);
  out.fixed(placement.source);
  if (placement.colour) out.fixed(*placement.colour);
}

Placement decodePlacement(ByteReader& in, bool coloured) {
  Placement placement{in.fixed<std::array<float, 4>>(), in.fixed<glm::dvec3>(), in.fixed<PartId>(),
                      in.fixed<SourceId>()};
  if (coloured) placement.colour = in.fixed<Colour>();
  const auto& [x, y, z, w] = placement.rotation;
  require(std::abs(x * x + y * y + z * z + w * w - 1) < 0.01F, "a placement's rotation is impossible");
  return placement;
}

void checkPlacement(const NodeHeader& header, const Grid& grid) {
  const Placement* placement = placementOf(header);
  require(placement == nullptr || grid.reaches(placement->translation), "a placement is impossible");
}

Node nodeOf(NodeHeader header, ByteReader& in, const Grid& grid) {
  checkPlacement(header, grid);
  Geometry geometry = unpackGeometry(header, in.rest(), grid);
  return {std::move(header), std::move(geometry)};
}

/// Calls `visit(header, geometry)` for each node of a chunk, with a reader of its geometry.
template <class Visit>
void forEachNode(std::span<const std::byte> payload, const Visit& visit) {
  ByteReader in(payload);
  const std::uint64_t count = in.varintUpTo(kMaxSiblings);
  for (std::uint64_t i = 0; i < count; ++i) {
    NodeHeader header = decodeHeader(in);
    ByteReader geometry(in.raw(in.count()));
    visit(std::move(header), geometry);
  }
  require(count > 0 && in.atEnd(), "it is not of the size that it states");
}

}  // namespace

void encodeLink(const NodesLink& link, ByteWriter& out) {
  out.fixed(link.key);
  out.varint(link.size.vertices);
  out.varint(link.size.triangles);
  out.varint(link.size.otherBytes);
  out.varint(!link.placement ? 0 : link.placement->colour ? 2 : 1);
  if (link.placement) encodePlacement(*link.placement, out);
}

NodesLink decodeLink(ByteReader& in) {
  NodesLink link{in.fixed<ChunkKey>()};
  link.size.vertices = in.varintUpTo(kMaxSiblings * kMaxNodeTriangles * 3);
  link.size.triangles = in.varintUpTo(kMaxSiblings * kMaxNodeTriangles);
  link.size.otherBytes = in.varintUpTo(kMaxPayloadBytes * 8);
  if (const std::uint64_t placed = in.varintUpTo(2); placed > 0) link.placement = decodePlacement(in, placed == 2);
  return link;
}

void encodeHeader(const NodeHeader& header, ByteWriter& out) {
  assert(!header.bounds.empty() && (header.errorMetres > 0) == header.children.has_value());
  out.fixed<std::uint8_t>((header.children ? kHasChildren : 0) | (header.solidBounds.empty() ? 0 : kHasSolids) |
                          (header.merged ? kMerged : 0) | (header.hollowed ? kHollowed : 0) |
                          (header.mixed ? kMixed : 0) | (header.storedUnplaced ? kUnplaced : 0));
  encodeBox(header.bounds, out);
  if (!header.solidBounds.empty()) encodeBox(header.solidBounds, out);
  if (header.children) {
    out.fixed(header.errorMetres);
    encodeLink(*header.children, out);
  }
  out.array(header.sources);
}

NodeHeader decodeHeader(ByteReader& in) {
  NodeHeader header;
  const auto flags = in.fixed<std::uint8_t>();
  header.merged = (flags & kMerged) != 0;
  header.mixed = (flags & kMixed) != 0;
  header.hollowed = (flags & kHollowed) != 0;
  header.bounds = decodeBox(in);
  if ((flags & kHasSolids) != 0) header.solidBounds = decodeBox(in);
  if ((flags & kHasChildren) != 0) {
    header.errorMetres = in.fixed<float>();
    require(header.errorMetres > 0 && std::isfinite(header.errorMetres), "a node's error is impossible");
    header.children = decodeLink(in);
  }
  header.storedUnplaced = (flags & kUnplaced) != 0;
  require(!header.storedUnplaced || (header.children && header.children->placement), "a node has no placement");
  header.sources = in.array<SourceId>();
  return header;
}

EncodedNode encodeMesh(const GridMesh& mesh) {
  ByteWriter geometry;
  const DecodedSize size = encodeGeometry(mesh, geometry);
  return {geometry.bytes(), size};
}

EncodedNode encodeNode(const NodeHeader& header, const EncodedNode& geometry) {
  DecodedSize size = geometry.size;
  size += sizeOfHeader(header);
  ByteWriter out;
  encodeHeader(header, out);
  out.array(geometry.bytes);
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
  std::vector<Node> nodes;
  nodes.reserve(ByteReader(payload).varintUpTo(kMaxSiblings));
  DecodedSize size;
  forEachNode(payload, [&](NodeHeader header, ByteReader& geometry) {
    require(placementOf(header) == nullptr || !link.placement, "a placement is impossible");
    nodes.push_back(nodeOf(std::move(header), geometry, grid));
    size += sizeOfHeader(nodes.back());
    size += decodedSizeOf(nodes.back().geometry);
  });
  require(size == link.size, "it is not of the size that its parent states");
  return nodes;
}

Siblings decodePackedNodes(std::span<const std::byte> payload, const NodesLink& link, const Grid& grid) {
  Siblings siblings;
  siblings.nodes.reserve(ByteReader(payload).varintUpTo(kMaxSiblings));
  siblings.packed.reserve(siblings.nodes.capacity());
  forEachNode(payload, [&](NodeHeader header, ByteReader& geometry) {
    require(placementOf(header) == nullptr || !link.placement, "a placement is impossible");
    checkPlacement(header, grid);
    siblings.nodes.push_back({std::move(header)});
    siblings.packed.emplace_back(geometry.rest().begin(), geometry.rest().end());
  });
  return siblings;
}

Geometry unpackGeometry(const NodeHeader& header, std::span<const std::byte> packed, const Grid& grid) {
  ByteReader in(packed);
  Geometry geometry = decodeGeometry(in, grid);
  if (header.storedUnplaced) placeGeometry(geometry, *placementOf(header), grid);
  return geometry;
}

std::vector<Node> decodeChosenNodes(std::span<const std::byte> payload, std::uint64_t chosen, const Grid& grid) {
  static_assert(kMaxSiblings <= 64);
  std::vector<Node> nodes;
  forEachNode(payload, [&](NodeHeader header, ByteReader& geometry) {
    const bool wanted = (chosen >> nodes.size() & 1) != 0;
    nodes.push_back(wanted ? nodeOf(std::move(header), geometry, grid) : Node{});
  });
  require(nodes.size() == 64 || chosen >> nodes.size() == 0, "it lacks a node that is asked of it");
  return nodes;
}

std::vector<NodeHeader> decodeHeaders(std::span<const std::byte> payload) {
  std::vector<NodeHeader> headers;
  forEachNode(payload, [&](NodeHeader header, ByteReader&) { headers.push_back(std::move(header)); });
  return headers;
}

std::vector<GridNode> decodeGridNodes(std::span<const std::byte> payload, const Grid& grid) {
  std::vector<GridNode> nodes;
  forEachNode(payload, [&](NodeHeader header, ByteReader& geometry) {
    nodes.push_back({std::move(header), decodeGridMesh(geometry, grid)});
  });
  return nodes;
}

}  // namespace gangway::inline formats
