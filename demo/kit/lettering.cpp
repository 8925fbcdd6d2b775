#include "demo/kit/lettering.h"

#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <map>

namespace gangway::demo {
namespace {

constexpr double kGlyphHeight = 8;
constexpr double kGlyphWidth = 4;
constexpr double kAdvance = 6.5;

const std::vector<Outline>& strokesOf(char character) {
  static const std::map<char, std::vector<Outline>> kStrokes{
      {'T', {{{0, 8}, {4, 8}}, {{2, 8}, {2, 0}}}},
      {'V', {{{0, 8}, {2, 0}, {4, 8}}}},
      {'-', {{{1, 4}, {3, 4}}}},
      {'0', {{{1, 0}, {3, 0}, {4, 1}, {4, 7}, {3, 8}, {1, 8}, {0, 7}, {0, 1}, {1, 0}}}},
      {'1', {{{1, 7}, {2, 8}, {2, 0}}}},
      {'2', {{{0, 7}, {1, 8}, {3, 8}, {4, 7}, {4, 5}, {0, 1}, {0, 0}, {4, 0}}}},
      {'3', {{{0, 8}, {4, 8}, {2, 5}, {3, 5}, {4, 4}, {4, 1}, {3, 0}, {1, 0}, {0, 1}}}},
      {'4', {{{3, 0}, {3, 8}, {0, 2}, {4, 2}}}},
      {'5', {{{4, 8}, {0, 8}, {0, 5}, {3, 5}, {4, 4}, {4, 1}, {3, 0}, {0, 0}}}}};
  return kStrokes.at(character);
}

}  // namespace

Solid curvedLettering(std::string_view text, double height, double wallRadius) {
  const double unit = height / kGlyphHeight;
  double left = -(kAdvance * static_cast<double>(text.size() - 1) + kGlyphWidth) / 2;
  Solid solid;
  for (const char character : text) {
    const auto onWall = [&](const glm::dvec2& point) {
      return polar(wallRadius, glm::degrees((left + point.x) * unit / wallRadius), point.y * unit);
    };
    for (const Outline& stroke : strokesOf(character)) {
      for (std::size_t i = 1; i < stroke.size(); ++i) {
        const Point from = onWall(stroke[i - 1]);
        const Point to = onWall(stroke[i]);
        const Point outward = (from + to) * Point(1, 1, 0);
        // Strokes run on a little, to fill their corners.
        const Solid dash =
            box({-unit * 0.6, -0.05, -unit * 0.4}, {unit * 0.6, 0.05, glm::distance(from, to) + unit * 0.4});
        solid.add(dash, along(from, to - from, outward));
      }
    }
    left += kAdvance;
  }
  return solid;
}

}  // namespace gangway::demo
