#include "viewer/snapshot/annotate.h"

#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wunused-function"
#include <stb/stb_easy_font.h>
#pragma GCC diagnostic pop

#include "libbase/geometry/nearest.h"
#include "librender/frame/view.h"
#include "viewer/session/marks/lengths.h"

namespace gangway::viewer {
namespace {

constexpr Colour kInk{255, 214, 64};
constexpr Colour kOutdatedInk{146, 156, 170};
constexpr Colour kBacking{24, 26, 30};

/// Calls `cover(centre)` for the pixels of a rectangle, and blends in that share of `colour`.
template <class Cover>
void paint(ColourImage& image, glm::dvec2 low, glm::dvec2 high, Colour colour, const Cover& cover) {
  const glm::ivec2 first(glm::clamp(glm::floor(low), glm::dvec2(0), glm::dvec2(image.size)));
  const glm::ivec2 end(glm::clamp(glm::ceil(high), glm::dvec2(0), glm::dvec2(image.size)));
  for (int y = first.y; y < end.y; ++y) {
    for (int x = first.x; x < end.x; ++x) {
      const double share = std::min(cover(glm::dvec2(x, y) + 0.5), 1.0);
      Colour& pixel = image.pixels[static_cast<std::size_t>(y) * image.size.x + x];
      if (share > 0) pixel = colourFromSrgb(glm::mix(srgbOf(pixel), srgbOf(colour), share));
    }
  }
}

void drawStroke(ColourImage& image, glm::dvec2 from, glm::dvec2 to, double radius, Colour colour) {
  const glm::dvec2 along = to - from;
  const double square = std::max(glm::dot(along, along), 1e-12);
  paint(image, glm::min(from, to) - (radius + 1), glm::max(from, to) + (radius + 1), colour, [&](glm::dvec2 centre) {
    const glm::dvec2 nearest = from + along * std::clamp(glm::dot(centre - from, along) / square, 0.0, 1.0);
    return radius + 0.5 - glm::distance(centre, nearest);
  });
}

/// Just above `place`, and within the picture.
void drawLabel(ColourImage& image, glm::dvec2 place, std::string text, double scale, Colour ink) {
  struct Corner {
    glm::vec3 position;
    std::uint32_t colour;
  };
  constexpr std::size_t kMostStrokesPerLetter = 16;
  std::vector<std::array<Corner, 4>> strokes(text.size() * kMostStrokesPerLetter);
  strokes.resize(stb_easy_font_print(0, 0, text.data(), nullptr, strokes.data(),
                                     static_cast<int>(std::span(strokes).size_bytes())));
  const glm::dvec2 size = glm::dvec2(stb_easy_font_width(text.data()) + 5, 13) * scale;
  const glm::dvec2 low = glm::floor(
      glm::max(glm::min(place + glm::dvec2(-size.x / 2, 5 * scale), glm::dvec2(image.size) - size), glm::dvec2(0)));
  const auto all = [](glm::dvec2 /*centre*/) { return 1.0; };
  paint(image, low, low + size, kBacking, all);
  const auto placeOf = [&](const Corner& corner) {
    return low + glm::dvec2(corner.position.x + 3, 10 - corner.position.y) * scale;
  };
  for (const auto& stroke : strokes) paint(image, placeOf(stroke[3]), placeOf(stroke[1]), ink, all);
}

}  // namespace

void drawMeasurements(ColourImage& image, const Camera& camera, std::span<const Measurement> measurements,
                      LengthUnit unit) {
  const double scale = std::max(1.0, std::round(std::min(image.size.x, image.size.y) / 450.0));
  const glm::dvec3 forward = axesOf(camera)[2];
  const glm::dvec4 behind(-forward, -glm::dot(forward, camera.eye) - kNearMetres);
  const auto placeOf = [&](const glm::dvec3& point) {
    return glm::dvec3(glm::dvec2(placeInPicture(camera, image.size, point)), 0);
  };
  for (const Measurement& measurement : measurements) {
    const Segment line{measurement.from, measurement.to};
    const Stretch ahead = within({0, 1}, line.from, line.to - line.from, {&behind, 1});
    if (ahead.empty()) continue;
    const Segment flat{placeOf(line.at(ahead.first)), placeOf(line.at(ahead.last))};
    const Stretch seen =
        within({0, 1}, flat.from, flat.to - flat.from, Box{{0, 0, -1}, {image.size.x, image.size.y, 1}});
    if (seen.empty()) continue;
    const glm::dvec2 from(flat.at(seen.first));
    const glm::dvec2 to(flat.at(seen.last));
    const Colour ink = measurement.outdated ? kOutdatedInk : kInk;
    for (const auto& [colour, rim] : {std::pair(kBacking, 1.0), std::pair(ink, 0.0)}) {
      drawStroke(image, from, to, 0.6 * scale + rim, colour);
      if (ahead.first == 0 && seen.first == 0) drawStroke(image, from, from, 2 * scale + rim, colour);
      if (ahead.last == 1 && seen.last == 1) drawStroke(image, to, to, 2 * scale + rim, colour);
    }
    drawLabel(image, (from + to) / 2.0, formatValue(measurement, unit), scale, ink);
  }
}

}  // namespace gangway::viewer
