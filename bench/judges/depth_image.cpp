#include "bench/judges/depth_image.h"

#include <fstream>
#include <stdexcept>
#include <string>

namespace gangway::bench {

DepthImage readDepthImage(const std::filesystem::path& file) {
  constexpr int kLongestSide = 8192;
  std::ifstream in(file, std::ios::binary);
  if (!in) throw std::runtime_error(file.string() + ": it cannot be opened; render with --depth");
  std::string magic;
  int width = 0;
  int height = 0;
  float scale = 0;
  in >> magic >> width >> height >> scale;
  in.get();
  if (!in || magic != "Pf" || scale >= 0 || std::min(width, height) < 1 || std::max(width, height) > kLongestSide) {
    throw std::runtime_error(file.string() + ": it is not a little-endian PFM with one channel");
  }
  DepthImage image{width, height};
  const auto bytes = static_cast<std::streamsize>(image.depths.size() * sizeof(float));
  if (!in.read(reinterpret_cast<char*>(image.depths.data()), bytes)) {
    throw std::runtime_error(file.string() + ": it is cut short");
  }
  for (float& depth : image.depths) depth = depth > 0 ? depth : kFar;
  return image;
}

}  // namespace gangway::bench
