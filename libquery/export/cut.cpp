#include "libquery/export/cut.h"

#include <algorithm>
#include <unordered_set>

#include "formats/store/node_codec.h"
#include "formats/store/placement.h"
#include "formats/store/strand.h"
#include "libquery/looks/part_layout.h"

namespace gangway::query {
namespace {

/// Reports what `decode` finds wrong with a chunk as damage.
template <class Decode>
auto decodedFrom(const Store& store, ChunkKey chunk, const Decode& decode) {
  try {
    return decode();
  } catch (const MalformedData& fault) {
    throw store.damaged(store.extentOf(chunk), fault.what());
  }
}

/// Depth first. `visit(chunk, node, packed)` returns true to go on to the node's children.
template <class Visit>
void descendFrom(const Store& store, const NodesLink& top, const Visit& visit) {
  std::vector<NodesLink> open{top};
  std::unordered_set<ChunkKey> seen;
  while (!open.empty()) {
    const NodesLink link = open.back();
    open.pop_back();
    if (!seen.insert(link.key).second) continue;
    const Siblings siblings = store.readPacked(link);
    for (std::size_t i = 0; i < siblings.nodes.size(); ++i) {
      const Node& node = siblings.nodes[i];
      if (visit(link.key, node, siblings.packed[i]) && node.children) open.push_back(*node.children);
    }
  }
}

/// Calls `visit(paint, triangle)`, with the paint's index. A strand becomes a rod.
template <class Visit>
void forEachLoose(const Geometry& geometry, const Visit& visit) {
  const auto take = [&](std::uint16_t paint, const Vertex* vertices, const MeshletTriangle& corners) {
    LooseTriangle triangle{.colour = geometry.paints[paint].colour};
    for (std::size_t i = 0; i < 3; ++i) {
      triangle.corners[i] = geometry.origin + glm::dvec3(vertices[corners[i]].position);
      triangle.normals[i] = vertices[corners[i]].normal;
    }
    visit(paint, triangle);
  };
  for (const Meshlet& meshlet : geometry.meshlets) {
    const std::span<const Vertex> vertices =
        std::span(geometry.vertices).subspan(meshlet.firstVertex, meshlet.vertexCount);
    if (meshlet.kind == SurfaceKind::kStrands) {
      for (std::size_t i = 0; i < vertices.size(); i += kStrandVertices) {
        const std::uint16_t paint = vertices[i].paint;
        const std::array rod = rodOf(vertices.subspan(i).first<kStrandVertices>(), geometry.paints[paint].section);
        for (const MeshletTriangle& corners : kRodTriangles) take(paint, rod.data(), corners);
      }
      continue;
    }
    auto run = std::ranges::upper_bound(geometry.runs, meshlet.firstTriangle, {}, &PaintRun::endTriangle);
    for (std::uint32_t i = meshlet.firstTriangle; i < meshlet.firstTriangle + meshlet.triangleCount; ++i) {
      while (run->endTriangle <= i) ++run;
      take(run->paint, vertices.data(), geometry.triangles[i]);
    }
  }
}

}  // namespace

ExportCut::ExportCut(const PartIndex& index, const ExportOptions& options)
    : index_(index), store_(index.store()), options_(options) {
  for (std::size_t place = 0; place < index.sources().size(); ++place) {
    const Item root = index.sources()[place];
    const PartSet parts = options.parts.within(root, index.endOf(root));
    if (parts.empty()) continue;
    bool whole = parts.count() == index.partCountOf(root);
    parts.forEach([&](Item part) { whole = whole && options.lookOf(part) == Look{}; });
    sources_[sourceIdOf(store_.manifest().sources[place].name)] = {
        place, index.boundsOf(parts).grown(store_.manifest().toleranceMetres), whole};
  }
}

void ExportCut::forEachPiece(const std::function<void(const Piece&)>& visit) const {
  if (!store_.manifest().root) return;
  descendFrom(store_, *store_.manifest().root, [&](ChunkKey chunk, const NodeHeader& node, const Bytes& packed) {
    if (!mayHoldChosenParts(node)) return false;
    const Placement* placement = placementOf(node);
    if (placement == nullptr && !canStandIn(node)) return true;
    // In the first format, the top of a shared shape is stored for each placement, where that lies.
    if (isFineEnough(node) && !node.storedUnplaced) placement = nullptr;
    visit({chunk, node, packed, placement});
    return false;
  });
}

std::vector<Item> ExportCut::partsOf(const Piece& piece) const {
  std::vector<PartId> ids;
  decodedFrom(store_, piece.chunk, [&] {
    ByteReader in(piece.packed);
    if (piece.placement != nullptr) {
      ids.push_back(piece.placement->part);
    } else if (piece.node.children) {
      for (const Paint& paint : decodeGeometry(in, store_.grid()).paints) ids.push_back(paint.part);
    } else {
      for (const BareGeometry::Run& run : decodeBareGeometry(in, store_.grid(), true).runs) ids.push_back(run.part);
    }
  });
  std::ranges::sort(ids);
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  std::vector<Item> parts;
  for (const PartId id : ids) {
    if (const std::optional<Item> part = chosenPart(id, piece.node.sources)) parts.push_back(*part);
  }
  return parts;
}

void ExportCut::forEachTriangle(const Piece& node, const std::function<void(Item, const LooseTriangle&)>& visit) const {
  const Geometry geometry =
      decodedFrom(store_, node.chunk, [&] { return unpackGeometry(node.node, node.packed, store_.grid()); });
  std::vector<std::optional<Item>> parts;
  for (const Paint& paint : geometry.paints) parts.push_back(chosenPart(paint.part, {&paint.source, 1}));
  forEachLoose(geometry, [&](std::uint16_t paint, const LooseTriangle& triangle) {
    if (const std::optional<Item>& part = parts[paint]) visit(*part, triangle);
  });
}

void ExportCut::forEachShapeTriangle(const Piece& placed,
                                     const std::function<void(const LooseTriangle&)>& visit) const {
  const auto takeOrDescend = [&](ChunkKey chunk, const NodeHeader& node, const Bytes& packed) {
    if (!isFineEnough(node)) return true;
    ByteReader in(packed);
    forEachLoose(decodedFrom(store_, chunk, [&] { return decodeGeometry(in, store_.grid()); }),
                 [&](std::uint16_t /*paint*/, const LooseTriangle& triangle) { visit(triangle); });
    return false;
  };
  if (takeOrDescend(placed.chunk, placed.node, placed.packed) && placed.node.children)
    descendFrom(store_, *placed.node.children, takeOrDescend);
}

std::uint64_t ExportCut::shapeKeyOf(const Piece& placed) const {
  return placed.node.children && !isFineEnough(placed.node) ? placed.node.children->key : hashOf(placed.packed);
}

ExportCut::Sectioned ExportCut::sectioned(const Box& bounds) const {
  Sectioned left = Sectioned::kWhole;
  for (const glm::dvec4& plane : options_.sections) {
    const double height = glm::dot(glm::dvec3(plane), bounds.centre()) - plane.w;
    const double reach = glm::dot(glm::abs(glm::dvec3(plane)), bounds.size() / 2.0);
    if (height > reach) return Sectioned::kGone;
    if (height > -reach) left = Sectioned::kPartly;
  }
  return left;
}

bool ExportCut::mayHoldChosenParts(const NodeHeader& node) const {
  const Box bounds = store_.grid().metresOf(node.bounds);
  return sectioned(bounds) != Sectioned::kGone && std::ranges::any_of(node.sources, [&](SourceId id) {
           const auto source = sources_.find(id);
           return source != sources_.end() && source->second.bounds.overlaps(bounds);
         });
}

bool ExportCut::isFineEnough(const NodeHeader& node) const {
  return !node.children || (options_.errorMetres > 0 && node.errorMetres <= options_.errorMetres);
}

bool ExportCut::canStandIn(const NodeHeader& node) const {
  if (!node.children) return true;
  if (!isFineEnough(node)) return false;
  // A section would show that what it encloses is missing.
  if ((node.merged || node.hollowed) && sectioned(store_.grid().metresOf(node.bounds)) != Sectioned::kWhole)
    return false;
  // Where parts stand in for each other, taking some away would leave holes in the rest.
  const auto isSafe = [&](SourceId id) { return sources_.contains(id) ? sources_.at(id).whole : !node.mixed; };
  return !node.merged || std::ranges::all_of(node.sources, isSafe);
}

std::optional<Item> ExportCut::chosenPart(PartId id, std::span<const SourceId> sources) const {
  for (const SourceId source : sources) {
    const auto chosen = sources_.find(source);
    if (chosen == sources_.end()) continue;
    const std::optional<std::uint32_t> rank = index_.layoutOf(chosen->second.place).rankOf(id);
    if (!rank) continue;
    const Item part = index_.rankedParts(chosen->second.place)[*rank];
    if (options_.parts.has(part)) return part;
  }
  return std::nullopt;
}

}  // namespace gangway::query
