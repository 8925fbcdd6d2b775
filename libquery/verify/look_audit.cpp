#include "libquery/verify/look_audit.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/store/lighting.h"

namespace gangway::query {
namespace {

/// Three from above and one from below, and none along an axis, where regular things line up.
constexpr std::array<glm::dvec3, 4> kSights{{{-0.6, 1, -0.5}, {1, 0.35, -0.2}, {-0.3, -0.45, -1}, {-0.55, -1, 0.4}}};
/// In pixels. The first is the source.
constexpr std::array kErrors{0, 1, 3};
/// A sketch has about a pixel for each triangle, within these bounds.
constexpr double kLeastSidePixels = 96;
constexpr double kMostSidePixels = 1008;
/// Colours are compared as means over blocks of this many errors each way, and of at least so many pixels, since thin
/// things are hit and missed by chance.
constexpr int kBlockErrors = 8;
constexpr int kLeastBlockPixels = 12;
constexpr double kMostColourChange = 32;
/// The shares of the blocks that may differ, and of the pixels deep inside a surface that may be empty. So few as the
/// third may be mere chance.
constexpr double kMostDifferentShare = 0.05;
constexpr double kMostPinholeShare = 0.001;
constexpr int kChanceCount = 3;

struct Block {
  glm::dvec3 colour{0};
  int emptyPixels = 0;
};

std::vector<Block> blocksOf(const Sketch& sketch, int count, int blockPixels) {
  std::vector<Block> blocks(static_cast<std::size_t>(count) * count);
  for (int y = 0; y < count * blockPixels; ++y) {
    for (int x = 0; x < count * blockPixels; ++x) {
      Block& block = blocks[y / blockPixels * count + x / blockPixels];
      const std::optional<Colour> drawn = sketch.at({x, y});
      const Colour colour = drawn.value_or(kBackground);
      block.colour +=
          glm::dvec3(colour.red, colour.green, colour.blue) / static_cast<double>(blockPixels * blockPixels);
      block.emptyPixels += drawn ? 0 : 1;
    }
  }
  return blocks;
}

std::optional<std::string> compareSketches(const Sketch& source, const Sketch& coarse, int sidePixels,
                                           int blockPixels) {
  const int count = sidePixels / blockPixels;
  const std::vector<Block> wanted = blocksOf(source, count, blockPixels);
  const std::vector<Block> shown = blocksOf(coarse, count, blockPixels);
  const int pixels = blockPixels * blockPixels;
  int covered = 0;
  int different = 0;
  int inside = 0;
  int pinholes = 0;
  for (int i = 0; i < count * count; ++i) {
    covered += wanted[i].emptyPixels < pixels ? 1 : 0;
    const glm::dvec3 change = glm::abs(shown[i].colour - wanted[i].colour);
    different += std::max({change.x, change.y, change.z}) > kMostColourChange ? 1 : 0;
    const auto isFull = [&](int step) {
      return i + step >= 0 && i + step < count * count && wanted[i + step].emptyPixels == 0;
    };
    if (!std::ranges::all_of(std::array{-count - 1, -count, 1 - count, -1, 0, 1, count - 1, count, count + 1}, isFull))
      continue;
    inside += pixels;
    pinholes += shown[i].emptyPixels;
  }
  if (different > kChanceCount && different > kMostDifferentShare * covered)
    return fmt::format("{:.0f}% of the model has another colour than the source",
                       100.0 * different / std::max(covered, different));
  if (pinholes > kChanceCount && pinholes > kMostPinholeShare * inside)
    return fmt::format("{:.2g}% of its surfaces is pinholes", 100.0 * pinholes / inside);
  return {};
}

}  // namespace

LookAudit::LookAudit(const Manifest& manifest)
    : sidePixels_(static_cast<int>(
          std::clamp(std::sqrt(static_cast<double>(manifest.triangles())), kLeastSidePixels, kMostSidePixels))),
      pixelMetres_(glm::length(manifest.bulkBounds().size()) / sidePixels_) {
  if (manifest.bulkBounds().empty() || !std::isnormal(pixelMetres_)) return;
  for (std::size_t i = 0; i < kErrors.size() * kSights.size(); ++i)
    sketches_.emplace_back(manifest.bulkBounds(), kSights[i % kSights.size()], sidePixels_);
}

void LookAudit::add(const Node& node, const NodeHeader* parent) {
  for (std::size_t i = 0; i < sketches_.size(); ++i) {
    const double errorMetres = kErrors[i / kSights.size()] * pixelMetres_;
    if (node.errorMetres <= errorMetres && (parent == nullptr || parent->errorMetres > errorMetres))
      sketches_[i].draw(node.geometry);
  }
}

std::optional<std::string> LookAudit::fault() const {
  for (std::size_t i = kSights.size(); i < sketches_.size(); ++i) {
    const int errorPixels = kErrors[i / kSights.size()];
    const glm::dvec3& sight = kSights[i % kSights.size()];
    if (const std::optional<std::string> wrong =
            compareSketches(sketches_[i % kSights.size()], sketches_[i], sidePixels_,
                            std::max(kBlockErrors * errorPixels, kLeastBlockPixels))) {
      return fmt::format("at an error of {:.3g} mm, seen along {}, {}, {}, {}", errorPixels * pixelMetres_ * 1000,
                         sight.x, sight.y, sight.z, *wrong);
    }
  }
  return {};
}

}  // namespace gangway::query
