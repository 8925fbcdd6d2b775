// compare-frames says how different two sets of pictures look.
//
//   compare-frames FOLDER OTHER_FOLDER
//
// It averages each frame-NNNN.png over blocks, which evens out aliasing, and prints a line of JSON for each pair with
// the percentage of blocks whose colour differs. Blocks that are flat and alike in both, such as the sky, are not
// counted.

#include <fmt/core.h>
#include <png.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <filesystem>

#include "bench/common/program.h"

namespace gangway::bench {
namespace {

constexpr unsigned kBlockSide = 16;
constexpr unsigned kChannels = 3;
/// Of 255. A block's mean must move by more than this in a channel to count as different.
constexpr double kVisibleStep = 24;
/// Of 255. A block is flat if no channel varies by more than this within it.
constexpr int kFlatRange = 4;

struct Picture {
  unsigned width = 0, height = 0;
  std::vector<std::uint8_t> bytes;
};

struct BlockChannel {
  double mean = 0;
  bool flat = true;
};

Picture readPicture(const std::string& file) {
  png_image image{.version = PNG_IMAGE_VERSION};
  if (png_image_begin_read_from_file(&image, file.c_str()) != 0) {
    image.format = PNG_FORMAT_RGB;
    Picture picture{image.width, image.height, std::vector<std::uint8_t>(PNG_IMAGE_SIZE(image))};
    if (png_image_finish_read(&image, nullptr, picture.bytes.data(), 0, nullptr) != 0) return picture;
  }
  throw std::runtime_error(fmt::format("{}: {}", file, image.message));
}

BlockChannel summarise(const Picture& picture, unsigned left, unsigned top, unsigned channel) {
  int sum = 0, least = UINT8_MAX, most = 0;
  for (unsigned y = top; y < top + kBlockSide; ++y) {
    for (unsigned x = left; x < left + kBlockSide; ++x) {
      const int value = picture.bytes[(y * picture.width + x) * kChannels + channel];
      sum += value;
      least = std::min(least, value);
      most = std::max(most, value);
    }
  }
  return {static_cast<double>(sum) / (kBlockSide * kBlockSide), most - least <= kFlatRange};
}

double differentPercent(const Picture& one, const Picture& other) {
  int counted = 0, different = 0;
  for (unsigned top = 0; top + kBlockSide <= one.height; top += kBlockSide) {
    for (unsigned left = 0; left + kBlockSide <= one.width; left += kBlockSide) {
      bool changed = false, flat = true;
      for (unsigned channel = 0; channel < kChannels; ++channel) {
        const BlockChannel a = summarise(one, left, top, channel);
        const BlockChannel b = summarise(other, left, top, channel);
        changed = changed || std::abs(a.mean - b.mean) > kVisibleStep;
        flat = flat && a.flat && b.flat;
      }
      different += changed;
      counted += changed || !flat;
    }
  }
  return 100.0 * different / std::max(counted, 1);
}

void run(const Arguments& folders) {
  if (folders.size() != 2) throw std::invalid_argument("give FOLDER OTHER_FOLDER");
  const auto fileOf = [](const std::string& folder, int frame) {
    return fmt::format("{}/frame-{:04}.png", folder, frame);
  };
  for (int frame = 0; frame == 0 || std::filesystem::exists(fileOf(folders[0], frame)); ++frame) {
    const Picture one = readPicture(fileOf(folders[0], frame));
    const Picture other = readPicture(fileOf(folders[1], frame));
    if (one.width != other.width || one.height != other.height) {
      throw std::runtime_error(fileOf(folders[1], frame) + ": its size differs; render both with one --size");
    }
    fmt::print("{{\"frame\": {}, \"different\": {:.2f}}}\n", frame, differentPercent(one, other));
  }
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
