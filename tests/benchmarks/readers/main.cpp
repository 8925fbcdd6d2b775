// benchmark-readers FOLDER [TRIANGLES]: times gangway's readers and Assimp's on the same files, and prints a table.
// The files are written into FOLDER, unless an earlier run left them there.

#include <assimp/scene.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <assimp/Importer.hpp>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "libpack/import/mesh/readers.h"
#include "tests/benchmarks/readers/sample_files.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

constexpr int kRuns = 5;

struct Format {
  const char* name;
  const char* fileEnding;
  void (*write)(const Terrain&, const fs::path&);
  void (*read)(const ReadContext&);
};

constexpr std::array kFormats = {Format{"GLB", ".glb", writeGlb, readGltf},
                                 Format{"OBJ", ".obj", writeObj, readObj},
                                 Format{"STL, binary", ".stl", writeBinaryStl, readStl},
                                 Format{"STL, ASCII", "-ascii.stl", writeAsciiStl, readStl},
                                 Format{"PLY, binary", ".ply", writeBinaryPly, readPly},
                                 Format{"PLY, ASCII", "-ascii.ply", writeAsciiPly, readPly}};

struct CountingSink : Sink {
  std::uint64_t triangles = 0;

  EntryId addEntry(Entry /*entry*/) override { return {}; }
  void addMesh(EntryId /*part*/, Mesh mesh, const glm::dmat4& /*placement*/) override {
    triangles += mesh.indices.size() / 3;
  }
  ShapeId addShape(Mesh /*mesh*/) override { return {}; }
  void placeShape(EntryId /*part*/, ShapeId /*shape*/, const glm::dmat4& /*placement*/,
                  std::optional<Colour> /*colour*/) override {}
};

std::uint64_t readWithGangway(const Format& format, const fs::path& file) {
  const fs::path scratch = file.parent_path() / fmt::format("scratch-{}", ::getpid());
  fs::create_directory(scratch);
  const ReadOptions options;
  CountingSink sink;
  ReadLog log;
  format.read({file, scratch, options, sink, log});
  fs::remove_all(scratch);
  return sink.triangles;
}

/// With no post-processing, and without freeing the scene: Assimp at its quickest.
std::uint64_t readWithAssimp(const fs::path& file) {
  static Assimp::Importer importer;
  const aiScene* scene = importer.ReadFile(file.string(), 0);
  if (scene == nullptr) throw std::runtime_error(importer.GetErrorString());
  std::uint64_t triangles = 0;
  for (unsigned i = 0; i < scene->mNumMeshes; ++i) triangles += scene->mMeshes[i]->mNumFaces;
  return triangles;
}

struct Cost {
  double cpuSeconds = 0;
  double peakMebibytes = 0;
};

/// Reads in a process of its own, so that each run starts with a fresh heap and has its own peak.
Cost measure(const std::function<std::uint64_t()>& read, std::uint64_t expectedTriangles) {
  const pid_t child = ::fork();
  if (child == 0) ::_exit(read() == expectedTriangles ? 0 : 1);
  int status = 0;
  rusage usage{};
  if (child < 0 || ::wait4(child, &status, 0, &usage) != child || status != 0) {
    throw std::runtime_error("a reader failed, or found the wrong number of triangles");
  }
  const auto seconds = [](timeval time) {
    return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
  };
  return {seconds(usage.ru_utime) + seconds(usage.ru_stime), static_cast<double>(usage.ru_maxrss) / 1024};
}

Cost medianOf(std::array<Cost, kRuns> costs) {
  std::ranges::sort(costs, {}, &Cost::cpuSeconds);
  return costs[kRuns / 2];
}

void compare(const Format& format, const Terrain& terrain, const fs::path& folder) {
  const fs::path file = folder / fmt::format("terrain-{}{}", terrain.triangleCount(), format.fileEnding);
  if (!fs::exists(file)) format.write(terrain, file);
  std::array<Cost, kRuns> ourRuns;
  std::array<Cost, kRuns> theirRuns;
  for (int run = 0; run < kRuns; ++run) {
    ourRuns[run] = measure([&] { return readWithGangway(format, file); }, terrain.triangleCount());
    theirRuns[run] = measure([&] { return readWithAssimp(file); }, terrain.triangleCount());
  }
  const Cost ours = medianOf(ourRuns);
  const Cost theirs = medianOf(theirRuns);
  fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.1f} | {:.0f} | {:.0f} |\n", format.name, fs::file_size(file) >> 20,
             ours.cpuSeconds, theirs.cpuSeconds, theirs.cpuSeconds / ours.cpuSeconds, ours.peakMebibytes,
             theirs.peakMebibytes);
  std::fflush(stdout);
}

void run(const fs::path& folder, double triangles) {
  const Terrain terrain{static_cast<std::uint32_t>(std::ceil(std::sqrt(triangles / 2)))};
  fs::create_directories(folder);
  fmt::print("{} triangles\n\n", terrain.triangleCount());
  fmt::print("| Format | File, MiB | gangway, s | Assimp, s | Times faster | gangway, MiB | Assimp, MiB |\n");
  fmt::print("| --- | --- | --- | --- | --- | --- | --- |\n");
  for (const Format& format : kFormats) compare(format, terrain, folder);
}

}  // namespace
}  // namespace gangway

int main(int count, char** arguments) try {
  if (count != 2 && count != 3) throw std::invalid_argument("usage: benchmark-readers FOLDER [TRIANGLES]");
  gangway::run(arguments[1], count == 3 ? std::stod(arguments[2]) : 5e6);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
