#pragma once

#include <algorithm>
#include <filesystem>
#include <limits>
#include <vector>

namespace gangway::bench {

/// The depth of a pixel that sees nothing.
constexpr float kFar = std::numeric_limits<float>::infinity();

/// Metres along the view axis, bottom row first.
struct DepthImage {
  int width = 0;
  int height = 0;
  std::vector<float> depths = std::vector<float>(static_cast<std::size_t>(width) * height);

  [[nodiscard]] float at(int x, int y) const { return depths[y * width + x]; }
  float& at(int x, int y) { return depths[y * width + x]; }

  /// Whether every depth within `radius` pixels each way passes the test.
  template <class Test>
  [[nodiscard]] bool allAround(int x, int y, int radius, Test test) const {
    for (int row = std::max(y - radius, 0); row <= std::min(y + radius, height - 1); ++row) {
      for (int column = std::max(x - radius, 0); column <= std::min(x + radius, width - 1); ++column) {
        if (!test(at(column, row))) return false;
      }
    }
    return true;
  }
};

/// Reads a PFM file as `gangway render --depth` writes it.
DepthImage readDepthImage(const std::filesystem::path& file);

}  // namespace gangway::bench
