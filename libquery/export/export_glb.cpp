#include "libquery/export/export_glb.h"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "formats/store/outputs.h"
#include "formats/store/strand.h"
#include "libbase/file.h"
#include "libquery/export/glb_layout.h"
#include "libquery/export/selection.h"

namespace gangway::query {
namespace {

/// A part with more colours than this, such as a scan, gets the rest as vertex colours and not as materials.
constexpr std::size_t kMaxMaterialsInPart = 16;

/// The triangles that one node adds to one primitive.
struct Piece {
  std::vector<GlbVertex> vertices;
  std::vector<GlbIndex> indices;
  /// One for each vertex, or none.
  std::vector<GlbColour> colours;

  [[nodiscard]] GlbCounts counts() const { return {vertices.size(), indices.size(), colours.size()}; }
};

GlbColour glbColourOf(Colour colour) {
  const glm::vec<4, std::uint16_t> channels(glm::round(linearOf(colour) * 65535.0));
  return {channels.r, channels.g, channels.b, channels.a};
}

/// Three corners for each triangle of the chosen parts, by paint.
std::vector<std::vector<Vertex>> cornersByPaint(const Geometry& geometry, const std::vector<bool>& chosen) {
  std::vector<std::vector<Vertex>> corners(geometry.paints.size());
  for (const Meshlet& meshlet : geometry.meshlets) {
    if (meshlet.kind == SurfaceKind::kStrands) {
      for (std::size_t i = 0; i < meshlet.vertexCount; i += kStrandVertices) {
        const auto strand = std::span(geometry.vertices).subspan(meshlet.firstVertex + i).first<kStrandVertices>();
        if (!chosen[strand[0].paint]) continue;
        const std::array rod = rodOf(strand, geometry.paints[strand[0].paint].section);
        for (const auto& [a, b, c] : kRodTriangles)
          corners[strand[0].paint].insert(corners[strand[0].paint].end(), {rod[a], rod[b], rod[c]});
      }
      continue;
    }
    auto run = std::ranges::upper_bound(geometry.runs, meshlet.firstTriangle, {}, &PaintRun::endTriangle);
    for (std::uint32_t triangle = meshlet.firstTriangle; triangle < meshlet.firstTriangle + meshlet.triangleCount;
         ++triangle) {
      while (run->endTriangle <= triangle) ++run;
      if (!chosen[run->paint]) continue;
      for (const std::uint8_t corner : geometry.triangles[triangle]) {
        corners[run->paint].emplace_back(geometry.vertices[meshlet.firstVertex + corner]).paint = run->paint;
      }
    }
  }
  return corners;
}

/// `shift` takes the node's origin to the part's.
Piece weld(std::vector<Vertex> corners, const glm::dvec3& shift) {
  Piece piece{.indices = std::vector<GlbIndex>(corners.size())};
  const std::size_t count = meshopt_generateVertexRemap(piece.indices.data(), nullptr, corners.size(), corners.data(),
                                                        corners.size(), sizeof(Vertex));
  piece.vertices.resize(count);
  for (std::size_t i = 0; i < corners.size(); ++i) {
    piece.vertices[piece.indices[i]] = {toGltfFrame(glm::dvec3(corners[i].position) + shift),
                                        toGltfFrame(unpackNormal(corners[i].normal))};
  }
  return piece;
}

/// Goes over the geometry twice: to count it, and then to write each piece in its place.
class GlbWriter {
 public:
  GlbWriter(const Selection& selection, const Grid& grid, const ExportOptions& options, const File& output)
      : selection_(selection), options_(options), output_(output) {
    for (const Part& part : selection.parts()) {
      // On the grid, so that a vertex's distance from it is exact as a float.
      meshes_.push_back(
          {.origin = part.bounds.empty() ? glm::dvec3(0) : grid.metresOf(grid.snap(part.bounds.centre()))});
    }
  }

  ExportReport write() {
    countPieces();
    if (totals_.indices == 0) {
      throw FileError(output_.path(), "the chosen parts have no triangles to write",
                      "give a smaller --error, or choose others");
    }
    placePrimitives();
    const Bytes head = glbHead(selection_.parts(), meshes_, totals_);
    refuseIfTooLarge(head.size() + totals_.bytes());
    output_.write(0, head);
    writePieces(head.size());
    const auto vanished = static_cast<std::uint64_t>(
        std::ranges::count_if(meshes_, [](const GlbMesh& mesh) { return mesh.primitives.empty(); }));
    return {.parts = meshes_.size() - vanished,
            .triangles = totals_.indices / 3,
            .bytes = head.size() + totals_.bytes(),
            .vanishedParts = vanished,
            .unmatched = selection_.unmatchedPatterns()};
  }

 private:
  static GlbPrimitive& primitiveFor(GlbMesh& mesh, Colour colour) {
    const auto find = [&](const GlbMaterial& material) {
      return std::ranges::find(mesh.primitives, material, &GlbPrimitive::material);
    };
    GlbMaterial material{.colour = colour};
    if (find(material) == mesh.primitives.end() && mesh.primitives.size() >= kMaxMaterialsInPart) {
      material = {.colour = colourFromSrgb({1, 1, 1, colour.opaque() ? 1 : 0}), .vertexColours = true};
    }
    const auto found = find(material);
    return found != mesh.primitives.end() ? *found : mesh.primitives.emplace_back(GlbPrimitive{.material = material});
  }

  void forEachPiece(const std::function<void(GlbPrimitive&, Piece&)>& visit) {
    selection_.forEachNode(options_.errorMetres, [&](const Geometry& geometry) {
      std::vector<bool> chosen;
      for (const Paint& paint : geometry.paints) chosen.push_back(selection_.indexOf(paint.part).has_value());
      std::vector<std::vector<Vertex>> corners = cornersByPaint(geometry, chosen);
      for (std::size_t i = 0; i < corners.size(); ++i) {
        const Paint& paint = geometry.paints[i];
        const std::optional<std::size_t> part = selection_.indexOf(paint.part);
        if (!part || corners[i].empty()) continue;
        GlbMesh& mesh = meshes_[*part];
        GlbPrimitive& primitive = primitiveFor(mesh, paint.colour);
        Piece piece = weld(std::move(corners[i]), geometry.origin - mesh.origin);
        if (primitive.material.vertexColours) piece.colours.assign(piece.vertices.size(), glbColourOf(paint.colour));
        visit(primitive, piece);
      }
    });
  }

  void refuseIfTooLarge(std::uint64_t bytes) const {
    if (bytes <= options_.maxBytes) return;
    throw FileError(output_.path(), "it would be larger than the 4 GiB that a GLB file can hold",
                    "choose fewer parts with --find, or coarser ones with --error");
  }

  void countPieces() {
    forEachPiece([&](GlbPrimitive& primitive, const Piece& piece) {
      primitive.count += piece.counts();
      for (const GlbVertex& vertex : piece.vertices) primitive.bounds.add(vertex.position);
      totals_ += piece.counts();
      refuseIfTooLarge(totals_.bytes());
    });
  }

  void placePrimitives() {
    GlbCounts next;
    for (GlbMesh& mesh : meshes_) {
      for (GlbPrimitive& primitive : mesh.primitives) {
        primitive.first = next;
        next += primitive.count;
      }
    }
  }

  void writePieces(std::uint64_t verticesStart) {
    const std::uint64_t indicesStart = verticesStart + totals_.vertexBytes();
    const std::uint64_t coloursStart = indicesStart + totals_.indexBytes();
    std::map<const GlbPrimitive*, GlbCounts> written;
    forEachPiece([&](const GlbPrimitive& primitive, Piece& piece) {
      GlbCounts& done = written[&primitive];
      for (GlbIndex& index : piece.indices) index += static_cast<GlbIndex>(done.vertices);
      GlbCounts place = primitive.first;
      place += done;
      output_.write(verticesStart + place.vertexBytes(), std::as_bytes(std::span(piece.vertices)));
      output_.write(indicesStart + place.indexBytes(), std::as_bytes(std::span(piece.indices)));
      output_.write(coloursStart + place.colourBytes(), std::as_bytes(std::span(piece.colours)));
      done += piece.counts();
    });
  }

  const Selection& selection_;
  const ExportOptions& options_;
  const File& output_;
  /// One for each chosen part.
  std::vector<GlbMesh> meshes_;
  GlbCounts totals_;
};

/// A store does not know where its sources and their files lie, so this goes by what the output holds.
void checkOutput(const Store& store, const std::filesystem::path& output) {
  if (!std::filesystem::is_regular_file(output)) return;
  const File file = File::openToRead(output);
  std::string head(std::min<std::uint64_t>(file.sizeBytes(), 256), '\0');
  file.read(0, std::as_writable_bytes(std::span(head)));
  if (head.empty() || head.find(R"("generator":"gangway")") != std::string::npos) return;
  if (!head.starts_with("glTF") && output.extension() != ".glb")
    throw FileError(output, "writing it would overwrite a file that is not a GLB", "name another file");
  const std::string path = std::filesystem::absolute(output).lexically_normal();
  const auto isNamedSo = [&](const SourceRecord& source) { return path.ends_with("/" + source.name); };
  if (std::ranges::any_of(store.manifest().sources, isNamedSo)) {
    throw FileError(output, "it has the name of one of the store's sources, and may be it",
                    "name another file, or remove it");
  }
}

}  // namespace

ExportReport exportGlb(const Store& store, const std::filesystem::path& output, const ExportOptions& options) {
  refuseToReplace(output, {&store.path(), 1});
  refuseToReplaceStoreOrViews(output);
  checkOutput(store, output);
  AtomicFile file(output);
  const Selection selection(store, options.find);
  if (store.manifest().parts() == 0) {
    throw FileError(store.path(), "it has no parts, so nothing was written", "`gangway info` says what was left out");
  }
  if (selection.parts().empty()) {
    std::string patterns;
    for (const PartPattern& pattern : options.find)
      patterns += fmt::format("{}'{}'", patterns.empty() ? "" : " or ", pattern.text());
    throw FileError(store.path(), fmt::format("no part matches {}, so nothing was written", patterns),
                    "list its parts with `gangway parts`");
  }
  ExportReport report = GlbWriter(selection, store.grid(), options, file.file()).write();
  file.publish();
  return report;
}

}  // namespace gangway::query
