#include "formats/store/lighting.h"

#include <algorithm>
#include <glm/geometric.hpp>

namespace gangway::inline formats {

std::uint8_t lightOn(const glm::vec3& normal) {
  const float light = kAmbientLight + kSkyLight * normal.z + std::max(glm::dot(normal, kKeyLight), 0.0F) +
                      std::max(glm::dot(normal, kFillLight), 0.0F);
  return static_cast<std::uint8_t>(std::min(light * 256, 255.0F));
}

}  // namespace gangway::inline formats
