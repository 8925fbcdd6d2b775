// assimpread reads one file with Assimp, and prints its count of triangles as JSON.
//
//   assimpread FILE

#include <fmt/core.h>

#include <span>

#include "bench/common/program.h"
#include "bench/common/source_model.h"

namespace gangway::bench {
namespace {

void run(const Arguments& arguments) {
  if (arguments.size() != 1) throw std::invalid_argument("give FILE");
  // It is never freed, since that is no part of reading.
  const aiScene* file = readSource(arguments[0]).release();
  std::size_t triangles = 0;
  for (const aiMesh* mesh : std::span(file->mMeshes, file->mNumMeshes)) triangles += mesh->mNumFaces;
  fmt::print("{{\"triangles\": {}}}\n", triangles);
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
