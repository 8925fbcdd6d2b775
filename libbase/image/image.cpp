#include "libbase/image/image.h"

#include <fmt/core.h>
#include <png.h>

#include <stdexcept>

#include "libbase/file.h"

namespace gangway::inline base {

std::string encodePng(const ColourImage& image) {
  std::vector<png_byte> rows;
  rows.reserve(image.pixels.size() * 3);
  for (const Colour& pixel : image.pixels) rows.insert(rows.end(), {pixel.red, pixel.green, pixel.blue});
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = static_cast<png_uint_32>(image.size.x);
  png.height = static_cast<png_uint_32>(image.size.y);
  png.format = PNG_FORMAT_RGB;
  png.flags = PNG_IMAGE_FLAG_FAST;
  png_alloc_size_t sizeBytes = PNG_IMAGE_PNG_SIZE_MAX(png);
  std::string encoded(sizeBytes, '\0');
  if (png_image_write_to_memory(&png, encoded.data(), &sizeBytes, 0, rows.data(), -3 * image.size.x, nullptr) == 0) {
    throw std::runtime_error(fmt::format("the picture cannot be encoded ({}); try a smaller --size", png.message));
  }
  encoded.resize(sizeBytes);
  return encoded;
}

void writePng(const std::filesystem::path& file, const ColourImage& image) {
  writeFileAtomically(file, encodePng(image));
}

void writePfm(const std::filesystem::path& file, const DepthImage& image) {
  std::string contents = fmt::format("Pf\n{} {}\n-1.0\n", image.size.x, image.size.y);
  contents.append(reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(float));
  writeFileAtomically(file, contents);
}

}  // namespace gangway::inline base
