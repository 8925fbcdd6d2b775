#include "libpack/import/assimp/three_ds_names.h"

#include <cstdint>
#include <fstream>

namespace gangway::packing {

std::vector<std::string> threeDsMeshNames(const std::filesystem::path& path) {
  constexpr std::uint16_t kMain = 0x4D4D;
  constexpr std::uint16_t kEditor = 0x3D3D;
  constexpr std::uint16_t kObject = 0x4000;
  constexpr std::uint16_t kTriangleMesh = 0x4100;
  constexpr std::uint32_t kHeaderBytes = 6;

  std::ifstream in(path, std::ios::binary);
  std::vector<std::string> names;
  std::string objectName;
  std::uint16_t id = 0;
  std::uint32_t sizeBytes = 0;
  while (in.read(reinterpret_cast<char*>(&id), sizeof id).read(reinterpret_cast<char*>(&sizeBytes), sizeof sizeBytes)) {
    if (sizeBytes < kHeaderBytes) break;
    if (id == kObject) std::getline(in, objectName, '\0');
    if (id == kTriangleMesh) names.push_back(objectName);
    // These three hold other chunks, so reading on steps into them.
    if (id != kMain && id != kEditor && id != kObject) in.seekg(sizeBytes - kHeaderBytes, std::ios::cur);
  }
  return names;
}

}  // namespace gangway::packing
