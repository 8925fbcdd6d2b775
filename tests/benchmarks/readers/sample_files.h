#pragma once

#include <cstdint>
#include <filesystem>

namespace gangway {

/// A rolling surface of `cells` by `cells` squares, with two triangles in each and a normal at each vertex.
struct Terrain {
  std::uint32_t cells = 0;

  [[nodiscard]] std::uint64_t triangleCount() const { return std::uint64_t{2} * cells * cells; }
  [[nodiscard]] std::uint32_t vertexCount() const { return (cells + 1) * (cells + 1); }
};

void writeGlb(const Terrain& terrain, const std::filesystem::path& path);
void writeObj(const Terrain& terrain, const std::filesystem::path& path);
void writeBinaryStl(const Terrain& terrain, const std::filesystem::path& path);
void writeAsciiStl(const Terrain& terrain, const std::filesystem::path& path);
void writeBinaryPly(const Terrain& terrain, const std::filesystem::path& path);
void writeAsciiPly(const Terrain& terrain, const std::filesystem::path& path);

}  // namespace gangway
