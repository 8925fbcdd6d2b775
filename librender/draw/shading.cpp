#include "librender/draw/shading.h"

#include <algorithm>

namespace gangway {
namespace {

/// Sky from above, a key light and a weaker fill from the far side, so that no two faces of a box look alike.
std::uint8_t lightOn(const glm::vec3& normal) {
  constexpr glm::vec3 kKey(0.36F, -0.60F, 0.714F);
  constexpr glm::vec3 kFill(-0.45F, 0.87F, 0.2F);
  const float light = 0.56F + 0.10F * normal.z + 0.38F * std::max(glm::dot(normal, kKey), 0.0F) +
                      0.16F * std::max(glm::dot(normal, kFill), 0.0F);
  return static_cast<std::uint8_t>(std::min(light * 256, 255.0F));
}

}  // namespace

Shading::Shading(const Manifest& manifest) : lights_(1 << 16) {
  for (std::size_t code = 0; code < lights_.size(); ++code) {
    const glm::vec3 normal = unpackNormal(std::bit_cast<PackedNormal>(static_cast<std::uint16_t>(code)));
    lights_[code] = {lightOn(normal), lightOn(-normal)};
    meanLight_ += lights_[code][0];
  }
  meanLight_ /= lights_.size();
  for (const SourceRecord& source : manifest.sources) {
    sourceRanks_.emplace(sourceIdOf(source.name), sourceRanks_.size() % 16 * 16);
  }
}

std::vector<Finish> Shading::palette(const std::vector<Paint>& paints) const {
  std::vector<Finish> finishes;
  finishes.reserve(paints.size());
  for (const Paint& paint : paints) {
    Colour& colour = finishes.emplace_back(Finish{paint.colour, paint.roughness}).colour;
    if (!colour.opaque()) continue;
    const auto source = sourceRanks_.find(paint.source);
    const std::uint32_t colourRank = std::bit_cast<std::uint32_t>(colour) * 0x9E3779B1U >> 28;
    colour.alpha = static_cast<std::uint8_t>((source == sourceRanks_.end() ? 0 : source->second) + colourRank);
  }
  return finishes;
}

}  // namespace gangway
