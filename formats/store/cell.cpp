#include "formats/store/cell.h"

#include <algorithm>
#include <bit>

#include "formats/store/node_codec.h"
#include "formats/store/placement.h"
#include "formats/store/point_codec.h"
#include "formats/store/store.h"

namespace gangway::inline formats {
namespace {

static_assert(sizeof(CellRecord) == 160, "records are stored as they lie in memory");

// The format fixes these, as it does for a link's size.
constexpr std::uint64_t kPieceBytes = 832;
constexpr std::uint64_t kNearMeshletBytes = 40;

template <class Decode>
auto readChunk(const Store& store, ChunkKey key, ChunkType type, const Decode& decode) {
  std::invoke_result_t<Decode, ByteReader&> result;
  store.decode(store.extentOf(key), type, [&](const Bytes& payload) {
    ByteReader in(payload);
    result = decode(in);
    require(in.atEnd(), "stray bytes follow its end");
  });
  return result;
}

void checkRecord(const CellRecord& cell) {
  const Box world{glm::dvec3(-kMaxCoordinate), glm::dvec3(kMaxCoordinate)};
  require(world.contains(cell.viewpoints) && cell.viewpoints.contains(cell.viewpoints.centre()),
          "a cell's box is impossible");
  constexpr std::uint64_t kMost = std::uint64_t{1} << 36;
  require(cell.farBytes < kMost && cell.farTriangles < kMost, "a cell's size is impossible");
  for (const NearLink& link : {cell.coarse, cell.fine}) {
    require(std::max({link.size.vertices, link.size.triangles, link.size.otherBytes}) < kMost &&
                link.errorRadians >= 0 && link.errorRadians <= 4,
            "a cell's size is impossible");
  }
}

std::vector<NearPiece> decodePieces(ByteReader& in, const Grid& grid) {
  std::vector<NearPiece> pieces;
  for (std::size_t left = in.count(); left > 0; --left) {
    const NodesLink link = decodeLink(in);
    require(!link.placement || grid.reaches(link.placement->translation), "a placement is impossible");
    require(pieces.empty() || pieces.back().key <= link.key, "its pieces are out of order");
    pieces.push_back({link.key, link.placement, static_cast<std::uint8_t>(in.varintUpTo(kMaxSiblings - 1)),
                      in.array<std::uint8_t>()});
  }
  return pieces;
}

std::vector<const Meshlet*> chosenOf(const Geometry& whole, std::span<const std::uint8_t> bits) {
  std::vector<const Meshlet*> chosen;
  for (std::size_t i = 0; i < 8 * bits.size(); ++i) {
    if ((bits[i / 8] >> i % 8 & 1) == 0) continue;
    require(i < whole.meshlets.size(), "it names a meshlet that its node lacks");
    chosen.push_back(&whole.meshlets[i]);
  }
  return chosen;
}

Geometry keepOnly(const Geometry& whole, std::span<const Meshlet* const> chosen) {
  Geometry kept{.origin = whole.origin, .paints = whole.paints};
  std::size_t vertices = 0;
  std::size_t triangles = 0;
  for (const Meshlet* meshlet : chosen) {
    vertices += meshlet->vertexCount;
    triangles += meshlet->triangleCount;
  }
  kept.meshlets.reserve(chosen.size());
  kept.vertices.reserve(vertices);
  kept.triangles.reserve(triangles);
  auto run = whole.runs.begin();
  for (const Meshlet* from : chosen) {
    Meshlet& meshlet = kept.meshlets.emplace_back(*from);
    meshlet.firstVertex = static_cast<std::uint32_t>(kept.vertices.size());
    meshlet.firstTriangle = static_cast<std::uint32_t>(kept.triangles.size());
    const std::span ownVertices = std::span(whole.vertices).subspan(from->firstVertex, from->vertexCount);
    const std::span ownTriangles = std::span(whole.triangles).subspan(from->firstTriangle, from->triangleCount);
    kept.vertices.insert(kept.vertices.end(), ownVertices.begin(), ownVertices.end());
    kept.triangles.insert(kept.triangles.end(), ownTriangles.begin(), ownTriangles.end());
    for (std::uint32_t done = 0; done < from->triangleCount;) {
      while (run->endTriangle <= from->firstTriangle + done) ++run;
      done = std::min<std::uint32_t>(run->endTriangle - from->firstTriangle, from->triangleCount);
      if (kept.runs.empty() || kept.runs.back().paint != run->paint) kept.runs.push_back({0, run->paint});
      kept.runs.back().endTriangle = static_cast<std::uint16_t>(meshlet.firstTriangle + done);
    }
  }
  return kept;
}

/// Adds what it takes to `size`.
Node nodeOf(const NearPiece& piece, const Node& whole, const Grid& grid, DecodedSize& size) {
  const std::vector<const Meshlet*> chosen = chosenOf(whole.geometry, piece.meshlets);
  Node node{{.bounds = whole.bounds, .solidBounds = whole.solidBounds, .errorMetres = whole.errorMetres},
            keepOnly(whole.geometry, chosen)};
  size +=
      {node.geometry.vertices.size(), node.geometry.triangles.size(), otherBytesOfPiece(whole.geometry, chosen.size())};
  if (piece.placement) {
    placeHeader(node, *piece.placement, grid);
    placeGeometry(node.geometry, *piece.placement, grid);
  }
  return node;
}

/// Each chunk is read once, however often its shape is placed.
std::vector<Node> gather(const Store& store, std::span<const NearPiece> pieces, const DecodedSize& stated) {
  constexpr const char* kOtherSize = "it is not of the size that its cell states";
  require(pieces.size() * kPieceBytes <= stated.otherBytes, kOtherSize);
  std::vector<Node> nodes;
  nodes.reserve(pieces.size());
  DecodedSize size;
  for (auto piece = pieces.begin(); piece != pieces.end();) {
    std::uint64_t siblings = 0;
    auto end = piece;
    for (; end != pieces.end() && end->key == piece->key; ++end) siblings |= std::uint64_t{1} << end->sibling;
    const std::vector<Node> wholes = store.readChosen(piece->key, siblings);
    for (; piece != end; ++piece) {
      nodes.push_back(nodeOf(*piece, wholes[piece->sibling], store.grid(), size));
      require(size.triangles <= stated.triangles && size.otherBytes <= stated.otherBytes, kOtherSize);
    }
  }
  require(size == stated, kOtherSize);
  return nodes;
}

}  // namespace

std::uint64_t otherBytesOfPiece(const Geometry& whole, std::size_t chosenMeshlets) {
  return kPieceBytes + decodedSizeOf(whole).otherBytes - (whole.meshlets.size() - chosenMeshlets) * kNearMeshletBytes;
}

Chunk sealNearPieces(std::span<const NearPiece> pieces) {
  ByteWriter out;
  out.varint(pieces.size());
  for (const NearPiece& piece : pieces) {
    encodeLink({.key = piece.key, .placement = piece.placement}, out);
    out.varint(piece.sibling);
    out.array(piece.meshlets);
  }
  return sealChunk(ChunkType::kNearGeometry, out.bytes());
}

Chunk sealOccluders(const std::vector<GridBox>& occluders) {
  ByteWriter out;
  out.varint(occluders.size());
  for (const GridBox& box : occluders) {
    encodeGridPoint(box.min, out);
    encodeGridPoint(box.max, out);
  }
  return sealChunk(ChunkType::kOccluders, out.bytes());
}

Chunk sealFarField(const FarField& field) {
  ByteWriter out;
  encodeFarField(field, out);
  return sealChunk(ChunkType::kFarField, out.bytes());
}

Chunk sealCellIndex(const std::vector<CellRecord>& cells) {
  ByteWriter out;
  out.array(cells);
  return sealChunk(ChunkType::kCellIndex, out.bytes());
}

bool hasFreshCells(const Store& store) {
  const std::optional<CellsLink>& link = store.manifest().cells;
  return link && link->geometryHash == store.geometryHash();
}

std::vector<CellRecord> readCellIndex(const Store& store) {
  const CellsLink& link = store.manifest().cells.value();
  return readChunk(store, link.index, ChunkType::kCellIndex, [&](ByteReader& in) {
    auto cells = in.array<CellRecord>();
    require(cells.size() == link.count, "it has not as many cells as the manifest states");
    for (const CellRecord& cell : cells) checkRecord(cell);
    return cells;
  });
}

std::vector<GridBox> readOccluders(const Store& store, const CellRecord& cell) {
  return readChunk(store, cell.occluders, ChunkType::kOccluders, [](ByteReader& in) {
    std::vector<GridBox> boxes(in.varintUpTo(kMaxOccluders));
    for (GridBox& box : boxes) box = {decodeGridPoint(in), decodeGridPoint(in)};
    return boxes;
  });
}

FarField readFarField(const Store& store, const CellRecord& cell) {
  return readChunk(store, cell.farField, ChunkType::kFarField, [&](ByteReader& in) {
    FarField field = decodeFarField(in);
    require(field.decodedBytes() == cell.farBytes && field.triangles() == cell.farTriangles,
            "it is not of the size that its cell states");
    require(field.cullBox.contains(cell.viewpoints), "its cull box does not hold its cell");
    return field;
  });
}

std::vector<Node> readNearGeometry(const Store& store, const NearLink& link) {
  return readChunk(store, link.key, ChunkType::kNearGeometry,
                   [&](ByteReader& in) { return gather(store, decodePieces(in, store.grid()), link.size); });
}

}  // namespace gangway::inline formats
