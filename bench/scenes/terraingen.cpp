// terraingen writes one rolling surface, with normals, in each of the common mesh formats.
//
//   terraingen FOLDER TRIANGLES
//
// The surface is square, so it has a few more triangles than were asked for. It prints their count as a line of JSON.

#include <fmt/core.h>

#include <cmath>

#include "bench/common/program.h"
#include "bench/scenes/glb_writer.h"
#include "bench/scenes/output_file.h"

namespace gangway::bench {
namespace {

constexpr float kCellMetres = 0.0625F;
constexpr std::size_t kStlHeaderBytes = 80;

Mesh terrainOf(std::uint32_t cellsAcross) {
  Mesh mesh;
  for (std::uint32_t row = 0; row <= cellsAcross; ++row) {
    for (std::uint32_t column = 0; column <= cellsAcross; ++column) {
      const float x = kCellMetres * static_cast<float>(column);
      const float y = kCellMetres * static_cast<float>(row);
      const glm::vec3 normal{-std::cos(x) * std::cos(y), std::sin(x) * std::sin(y), 1};
      const std::uint32_t vertex = mesh.addVertex({x, y, std::sin(x) * std::cos(y)}, glm::normalize(normal));
      const std::uint32_t above = vertex + cellsAcross + 1;
      if (row < cellsAcross && column < cellsAcross) mesh.addQuad(vertex, vertex + 1, above + 1, above);
    }
  }
  return mesh;
}

std::uint32_t triangleCountOf(const Mesh& mesh) { return static_cast<std::uint32_t>(mesh.indices.size() / 3); }

template <class Visit>
void forEachTriangle(const Mesh& mesh, Visit visit) {
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3)
    visit(mesh.indices[i], mesh.indices[i + 1], mesh.indices[i + 2]);
}

std::string spelled(glm::vec3 vector) { return fmt::format("{:.6f} {:.6f} {:.6f}", vector.x, vector.y, vector.z); }

void putObj(const Mesh& mesh, std::ostream& out) {
  for (const glm::vec3& position : mesh.positions) out << "v " << spelled(position) << '\n';
  for (const glm::vec3& normal : mesh.normals) out << "vn " << spelled(normal) << '\n';
  forEachTriangle(mesh,
                  [&](auto... corners) { out << fmt::format("f {0}//{0} {1}//{1} {2}//{2}\n", corners + 1 ...); });
}

void putBinaryStl(const Mesh& mesh, std::ostream& out) {
  putBytes(out, std::array<char, kStlHeaderBytes>{}, triangleCountOf(mesh));
  forEachTriangle(mesh, [&](auto a, auto b, auto c) {
    putBytes(out, mesh.normals[a], mesh.positions[a], mesh.positions[b], mesh.positions[c], std::uint16_t{0});
  });
}

void putAsciiStl(const Mesh& mesh, std::ostream& out) {
  out << "solid terrain\n";
  forEachTriangle(mesh, [&](auto a, auto b, auto c) {
    out << "facet normal " << spelled(mesh.normals[a]) << "\n outer loop\n";
    for (const std::uint32_t corner : {a, b, c}) out << "  vertex " << spelled(mesh.positions[corner]) << '\n';
    out << " endloop\nendfacet\n";
  });
  out << "endsolid terrain\n";
}

void putPlyHeader(const Mesh& mesh, const char* format, std::ostream& out) {
  out << "ply\nformat " << format << " 1.0\nelement vertex " << mesh.positions.size() << '\n';
  for (const char* name : {"x", "y", "z", "nx", "ny", "nz"}) out << "property float " << name << '\n';
  out << "element face " << triangleCountOf(mesh) << "\nproperty list uchar int vertex_indices\nend_header\n";
}

void putBinaryPly(const Mesh& mesh, std::ostream& out) {
  putPlyHeader(mesh, "binary_little_endian", out);
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) putBytes(out, mesh.positions[i], mesh.normals[i]);
  forEachTriangle(mesh, [&](auto... corners) { putBytes(out, std::uint8_t{3}, corners...); });
}

void putAsciiPly(const Mesh& mesh, std::ostream& out) {
  putPlyHeader(mesh, "ascii", out);
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
    out << spelled(mesh.positions[i]) << ' ' << spelled(mesh.normals[i]) << '\n';
  }
  forEachTriangle(mesh, [&](auto... corners) { out << fmt::format("3 {} {} {}\n", corners...); });
}

void run(const Arguments& arguments) {
  if (arguments.size() != 2) throw std::invalid_argument("give FOLDER TRIANGLES");
  const std::filesystem::path folder = std::filesystem::path(arguments[0]) / "model";
  const Shape terrain =
      shapeOf(terrainOf(static_cast<std::uint32_t>(std::ceil(std::sqrt(countOf(arguments[1]) / 2.0)))));
  std::filesystem::create_directories(folder);
  const auto write = [&](const char* name, void (*put)(const Mesh&, std::ostream&)) {
    writeFile(folder / name, [&](std::ostream& out) { put(*terrain, out); });
  };
  writeGlb(folder / "terrain.glb", {{"ground", {Part{"terrain", terrain}}}}, {}, Layout::kInstanced);
  write("terrain.obj", putObj);
  write("binary.stl", putBinaryStl);
  write("ascii.stl", putAsciiStl);
  write("binary.ply", putBinaryPly);
  write("ascii.ply", putAsciiPly);
  fmt::print("{{\"triangles\": {}}}\n", triangleCountOf(*terrain));
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
