#include "tests/benchmarks/readers/sample_files.h"

#include <fmt/core.h>

#include <array>
#include <cmath>
#include <fstream>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>

namespace gangway {
namespace {

constexpr float kCellMetres = 0.0625F;

glm::vec3 positionOf(const Terrain& terrain, std::uint32_t vertex) {
  const std::uint32_t row = vertex / (terrain.cells + 1);
  const float x = kCellMetres * static_cast<float>(vertex % (terrain.cells + 1));
  const float y = kCellMetres * static_cast<float>(row);
  return {x, y, std::sin(x) * std::cos(y)};
}

glm::vec3 normalOf(const Terrain& terrain, std::uint32_t vertex) {
  const glm::vec3 at = positionOf(terrain, vertex);
  return glm::normalize(glm::vec3(-std::cos(at.x) * std::cos(at.y), std::sin(at.x) * std::sin(at.y), 1));
}

glm::uvec3 cornersOf(const Terrain& terrain, std::uint64_t triangle) {
  const auto cell = static_cast<std::uint32_t>(triangle / 2);
  const std::uint32_t first = cell + cell / terrain.cells;
  const std::uint32_t above = first + terrain.cells + 1;
  return triangle % 2 == 0 ? glm::uvec3(first, first + 1, above + 1) : glm::uvec3(first, above + 1, above);
}

std::ofstream create(const std::filesystem::path& path) {
  std::ofstream out;
  out.exceptions(std::ios::failbit | std::ios::badbit);
  out.open(path, std::ios::binary);
  return out;
}

template <class... Values>
void put(std::ofstream& out, const Values&... values) {
  (out.write(reinterpret_cast<const char*>(&values), sizeof(values)), ...);
}

std::string spelled(const glm::vec3& vector) {
  return fmt::format("{:.6f} {:.6f} {:.6f}", vector.x, vector.y, vector.z);
}

std::string plyHeader(const Terrain& terrain, std::string_view format) {
  std::string header = fmt::format("ply\nformat {} 1.0\nelement vertex {}\n", format, terrain.vertexCount());
  for (const char* name : {"x", "y", "z", "nx", "ny", "nz"}) header += fmt::format("property float {}\n", name);
  return header +
         fmt::format("element face {}\nproperty list uchar int vertex_indices\nend_header\n", terrain.triangleCount());
}

}  // namespace

void writeGlb(const Terrain& terrain, const std::filesystem::path& path) {
  const std::uint64_t vectorBytes = sizeof(glm::vec3) * terrain.vertexCount();
  const std::uint64_t indexBytes = sizeof(glm::uvec3) * terrain.triangleCount();
  const std::uint64_t dataBytes = 2 * vectorBytes + indexBytes;
  std::string json = fmt::format(
      R"({{"asset":{{"version":"2.0"}},"scene":0,"scenes":[{{"nodes":[0]}}],"nodes":[{{"mesh":0}}],
"meshes":[{{"primitives":[{{"attributes":{{"POSITION":0,"NORMAL":1}},"indices":2}}]}}],
"accessors":[{{"bufferView":0,"componentType":5126,"type":"VEC3","count":{0},"min":[0,0,-1],"max":[{6},{6},1]}},
{{"bufferView":1,"componentType":5126,"type":"VEC3","count":{0}}},
{{"bufferView":2,"componentType":5125,"type":"SCALAR","count":{1}}}],
"bufferViews":[{{"buffer":0,"byteLength":{2}}},{{"buffer":0,"byteOffset":{2},"byteLength":{2}}},
{{"buffer":0,"byteOffset":{3},"byteLength":{4}}}],"buffers":[{{"byteLength":{5}}}]}})",
      terrain.vertexCount(), terrain.triangleCount() * 3, vectorBytes, 2 * vectorBytes, indexBytes, dataBytes,
      kCellMetres * static_cast<float>(terrain.cells));
  json.resize((json.size() + 3) / 4 * 4, ' ');
  constexpr std::uint64_t kHeadersBytes = 28;
  std::ofstream out = create(path);
  put(out, std::array{'g', 'l', 'T', 'F'}, 2, static_cast<std::uint32_t>(kHeadersBytes + json.size() + dataBytes));
  put(out, static_cast<std::uint32_t>(json.size()));
  out << "JSON" << json;
  put(out, static_cast<std::uint32_t>(dataBytes), "BIN");
  for (std::uint32_t i = 0; i < terrain.vertexCount(); ++i) put(out, positionOf(terrain, i));
  for (std::uint32_t i = 0; i < terrain.vertexCount(); ++i) put(out, normalOf(terrain, i));
  for (std::uint64_t i = 0; i < terrain.triangleCount(); ++i) put(out, cornersOf(terrain, i));
}

void writeObj(const Terrain& terrain, const std::filesystem::path& path) {
  std::ofstream out = create(path);
  for (std::uint32_t i = 0; i < terrain.vertexCount(); ++i) out << "v " << spelled(positionOf(terrain, i)) << '\n';
  for (std::uint32_t i = 0; i < terrain.vertexCount(); ++i) out << "vn " << spelled(normalOf(terrain, i)) << '\n';
  for (std::uint64_t i = 0; i < terrain.triangleCount(); ++i) {
    const glm::uvec3 corners = cornersOf(terrain, i) + 1U;
    out << fmt::format("f {0}//{0} {1}//{1} {2}//{2}\n", corners.x, corners.y, corners.z);
  }
}

void writeBinaryStl(const Terrain& terrain, const std::filesystem::path& path) {
  std::ofstream out = create(path);
  put(out, std::array<char, 80>{}, static_cast<std::uint32_t>(terrain.triangleCount()));
  for (std::uint64_t i = 0; i < terrain.triangleCount(); ++i) {
    const glm::uvec3 corners = cornersOf(terrain, i);
    put(out, normalOf(terrain, corners.x), positionOf(terrain, corners.x), positionOf(terrain, corners.y),
        positionOf(terrain, corners.z), std::uint16_t{0});
  }
}

void writeAsciiStl(const Terrain& terrain, const std::filesystem::path& path) {
  std::ofstream out = create(path);
  out << "solid terrain\n";
  for (std::uint64_t i = 0; i < terrain.triangleCount(); ++i) {
    const glm::uvec3 corners = cornersOf(terrain, i);
    out << "facet normal " << spelled(normalOf(terrain, corners.x)) << "\n outer loop\n";
    for (int k = 0; k < 3; ++k) out << "  vertex " << spelled(positionOf(terrain, corners[k])) << '\n';
    out << " endloop\nendfacet\n";
  }
  out << "endsolid terrain\n";
}

void writeBinaryPly(const Terrain& terrain, const std::filesystem::path& path) {
  std::ofstream out = create(path);
  out << plyHeader(terrain, "binary_little_endian");
  for (std::uint32_t i = 0; i < terrain.vertexCount(); ++i) put(out, positionOf(terrain, i), normalOf(terrain, i));
  for (std::uint64_t i = 0; i < terrain.triangleCount(); ++i) put(out, std::uint8_t{3}, cornersOf(terrain, i));
}

void writeAsciiPly(const Terrain& terrain, const std::filesystem::path& path) {
  std::ofstream out = create(path);
  out << plyHeader(terrain, "ascii");
  for (std::uint32_t i = 0; i < terrain.vertexCount(); ++i) {
    out << spelled(positionOf(terrain, i)) << ' ' << spelled(normalOf(terrain, i)) << '\n';
  }
  for (std::uint64_t i = 0; i < terrain.triangleCount(); ++i) {
    const glm::uvec3 corners = cornersOf(terrain, i);
    out << fmt::format("3 {} {} {}\n", corners.x, corners.y, corners.z);
  }
}

}  // namespace gangway
