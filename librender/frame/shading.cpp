#include "librender/frame/shading.h"

namespace gangway::render::inline frame {

Shading::Shading(const Manifest& manifest) : lights_(1 << 16) {
  for (std::size_t code = 0; code < lights_.size(); ++code) {
    const glm::vec3 normal = unpackNormal(std::bit_cast<PackedNormal>(static_cast<std::uint16_t>(code)));
    lights_[code] = {lightOn(normal), lightOn(-normal)};
  }
  for (const SourceRecord& source : manifest.sources) {
    sourceRanks_.emplace(sourceIdOf(source.name), sourceRanks_.size() % 16 * 16);
  }
}

std::uint8_t Shading::rankOf(const Paint& paint) const {
  const auto source = sourceRanks_.find(paint.source);
  const std::uint32_t colourRank = std::bit_cast<std::uint32_t>(paint.colour) * 0x9E3779B1U >> 28;
  return static_cast<std::uint8_t>((source == sourceRanks_.end() ? 0 : source->second) + colourRank);
}

}  // namespace gangway::render::inline frame
