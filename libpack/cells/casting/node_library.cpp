#include "libpack/cells/casting/node_library.h"

#include <algorithm>

#include "formats/store/placement.h"
#include "formats/store/strand.h"

namespace gangway::packing {
namespace {

constexpr std::uint64_t kHeaderShare = 8;
/// What Embree's tree takes for each triangle, and for a scene however small.
constexpr std::uint64_t kTreeBytesPerTriangle = 80;
constexpr std::uint64_t kSceneBytes = 12 << 10;
/// No packed hierarchy comes near this.
constexpr int kMostDepth = 512;

std::shared_ptr<const CastableNode> makeCastable(RTCDevice device, Geometry decoded) {
  solidifyStrands(decoded);
  auto node = std::make_shared<CastableNode>(CastableNode{std::move(decoded)});
  const Geometry& geometry = node->geometry;
  if (geometry.triangles.empty()) return node;
  node->indices.reserve(geometry.triangles.size() + 1);
  for (const Meshlet& meshlet : geometry.meshlets) {
    for (const auto& [a, b, c] : std::span(geometry.triangles).subspan(meshlet.firstTriangle, meshlet.triangleCount))
      node->indices.push_back({meshlet.firstVertex + a, meshlet.firstVertex + b, meshlet.firstVertex + c});
  }
  // Embree reads 16 bytes at the last item of each buffer.
  static_assert(sizeof(Vertex) == 16);
  node->indices.emplace_back();
  RTCGeometry mesh = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
  rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3, geometry.vertices.data(), 0,
                             sizeof(Vertex), geometry.vertices.size());
  rtcSetSharedGeometryBuffer(mesh, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, node->indices.data(), 0,
                             sizeof(node->indices[0]), geometry.triangles.size());
  node->scene = sceneOf(device, mesh);
  return node;
}

}  // namespace

std::uint32_t CastableNode::meshletOf(std::uint32_t triangle) const {
  const auto after = std::ranges::upper_bound(geometry.meshlets, triangle, {}, &Meshlet::firstTriangle);
  return static_cast<std::uint32_t>(after - geometry.meshlets.begin() - 1);
}

std::uint64_t CastableNode::bytes() const {
  return kSceneBytes + geometry.vertices.size() * sizeof(Vertex) + geometry.paints.size() * sizeof(Paint) +
         geometry.triangles.size() * (sizeof(MeshletTriangle) + sizeof(indices[0]) + kTreeBytesPerTriangle);
}

std::uint64_t NodeLibrary::Headers::bytes() const { return (siblings.size() + 1) * sizeof(NodeHeader); }

NodeLibrary::NodeLibrary(const Store& store, std::uint64_t budgetBytes)
    : store_(store), headers_(budgetBytes / kHeaderShare), nodes_(budgetBytes - budgetBytes / kHeaderShare) {}

void NodeLibrary::visit(const NodesLink& link, const Chooser& choose, int depth, std::vector<NodeAddress>& taken) {
  if (depth > kMostDepth) throw store_.damaged(store_.extentOf(link.key), "it lies impossibly deep in the hierarchy");
  const std::shared_ptr<const Headers> headers = headers_.get(link.key, [&] {
    auto read = std::make_shared<Headers>(Headers{store_.readHeaders({.key = link.key})});
    for (NodeHeader& header : read->siblings) header.sources = std::vector<SourceId>();
    return read;
  });
  const Grid grid = store_.grid();
  for (std::size_t i = 0; i < headers->siblings.size(); ++i) {
    NodeHeader header = headers->siblings[i];
    if (link.placement) placeHeader(header, *link.placement, grid);
    const Choice choice = choose(header, grid.metresOf(header.bounds));
    if (choice == Choice::kSkip) continue;
    if (choice == Choice::kRefine && header.children) {
      visit(*header.children, choose, depth + 1, taken);
    } else {
      taken.push_back({link.key, link.placement, static_cast<std::uint8_t>(i), header.bounds, header.errorMetres});
    }
  }
}

std::vector<NodeAddress> NodeLibrary::cut(const Chooser& choose) {
  std::vector<NodeAddress> taken;
  if (const std::optional<NodesLink>& root = store_.manifest().root) visit(*root, choose, 0, taken);
  return taken;
}

std::shared_ptr<const CastableNode> NodeLibrary::castable(const NodeAddress& address) {
  return nodes_.get({address.key, address.sibling}, [&] {
    std::vector<Node> nodes = store_.readChosen(address.key, std::uint64_t{1} << address.sibling);
    return makeCastable(device(), std::move(nodes[address.sibling].geometry));
  });
}

}  // namespace gangway::packing
