#include "libpack/import/mesh/vrml/solids.h"

#include <cmath>
#include <glm/gtc/quaternion.hpp>
#include <numbers>

namespace gangway::packing::vrml {
namespace {

using Ring = std::vector<glm::dvec3>;
constexpr double kPi = std::numbers::pi;
constexpr int kMaxSegments = 128;

/// A multiple of 4, so that a round solid reaches its full size along each axis.
int segmentsFor(double radius, const ReadContext& context) {
  const double sag = context.options.deflectionMetres / (std::abs(radius) * context.log.metresPerUnit);
  const double step = std::min(glm::radians(context.options.angleDegrees), sag < 1 ? 2 * std::acos(1 - sag) : kPi);
  return 4 * static_cast<int>(std::clamp(std::ceil(kPi / 2 / step), 2.0, kMaxSegments / 4.0));
}

/// Every solid is a run of rings with the same number of points, joined by quadrilaterals, with a cap at either end.
/// A ring that is closed repeats its first point.
class Loft {
 public:
  explicit Loft(const SolidOutput& output) : output_(output) {}

  void addRing(const Ring& ring, bool joined = true) {
    const std::uint64_t first = output_.tables.positions.size();
    output_.tables.positions.append(std::span(ring));
    for (std::uint64_t i = 0; joined && !ring_.empty() && i + 1 < ring.size(); ++i) {
      // Where a ring has shrunk to a point, a triangle is left.
      std::vector<Corner> corners = {{.position = first_ + i}};
      if (ring_[i + 1] != ring_[i]) corners.push_back({.position = first_ + i + 1});
      if (ring[i + 1] != ring[i]) corners.push_back({.position = first + i + 1});
      corners.push_back({.position = first + i});
      if (corners.size() >= 3) output_.faces.addFace(corners, output_.finish);
    }
    ring_ = ring;
    first_ = first;
  }

  /// Closes the latest ring. The cap that the run starts with faces the other way.
  void addCap(bool atStart) {
    std::vector<Corner> corners(ring_.size() - (ring_.front() == ring_.back() ? 1 : 0));
    for (std::size_t i = 0; i < corners.size(); ++i)
      corners[i].position = first_ + (atStart ? corners.size() - 1 - i : i);
    if (corners.size() >= 3) output_.faces.addFace(corners, output_.finish);
  }

 private:
  const SolidOutput& output_;
  Ring ring_;
  std::uint64_t first_ = 0;
};

Ring circle(double radius, double height, int segments) {
  Ring ring;
  for (int i = 0; i <= segments; ++i) {
    const double angle = 2 * kPi * (i % segments) / segments;
    ring.emplace_back(radius * std::sin(angle), height, radius * std::cos(angle));
  }
  return ring;
}

void writeBox(Graph& graph, const Node& box, Loft& loft) {
  const glm::dvec3 half = graph.vectorOr(box["size"], 3, glm::dvec4(2)) / 2.0;
  for (const double side : {-1.0, 1.0}) {
    const double y = side * half.y;
    loft.addRing(
        {{half.x, y, half.z}, {half.x, y, -half.z}, {-half.x, y, -half.z}, {-half.x, y, half.z}, {half.x, y, half.z}});
    loft.addCap(side < 0);
  }
}

double radiusOf(Graph& graph, const Node& solid) {
  return graph.numberOr(solid[solid.type == "cone" ? "bottomradius" : "radius"], 1);
}

void writeSphere(double radius, int segments, Loft& loft) {
  const int bands = segments / 2;
  for (int i = 0; i <= bands; ++i) {
    const double angle = kPi * i / bands;
    loft.addRing(circle(i == bands ? 0 : radius * std::sin(angle), -radius * std::cos(angle), segments));
  }
}

void writeCylinderOrCone(Graph& graph, const Node& solid, int segments, Loft& loft) {
  const bool isCone = solid.type == "cone";
  const double radius = radiusOf(graph, solid);
  const double height = graph.numberOr(solid["height"], 2);
  loft.addRing(circle(radius, -height / 2, segments));
  if (graph.flagOr(solid["bottom"], true)) loft.addCap(true);
  loft.addRing(circle(isCone ? 0 : radius, height / 2, segments), graph.flagOr(solid["side"], true));
  if (!isCone && graph.flagOr(solid["top"], true)) loft.addCap(false);
}

std::vector<glm::dvec4> listOr(Graph& graph, const Field& field, std::uint64_t width, std::vector<glm::dvec4> absent) {
  if (field.numberCount == 0) return absent;
  checkCornerCount(itemCount(field, width));
  std::vector<glm::dvec4> items(itemCount(field, width));
  for (std::size_t i = 0; i < items.size(); ++i) items[i] = graph.item(field, static_cast<double>(i), width);
  return items;
}

/// Replaces each zero vector by the one before it, and those at the start by the first that is not zero.
/// False if all are zero.
bool fillGaps(std::vector<glm::dvec3>& axes) {
  const auto first = std::ranges::find_if(axes, [](const glm::dvec3& axis) { return axis != glm::dvec3(0); });
  if (first == axes.end()) return false;
  glm::dvec3 previous = *first;
  for (glm::dvec3& axis : axes) previous = axis = axis == glm::dvec3(0) ? previous : axis;
  return true;
}

/// The plane of the cross-section at each point of a spine, by ISO/IEC 14772-1, 6.18: Y follows the spine, and Z is
/// square to its bend.
std::vector<glm::dmat3> spineFrames(const std::vector<glm::dvec4>& spine) {
  const std::size_t last = spine.size() - 1;
  const bool closed = spine.front() == spine.back();
  std::vector<glm::dvec3> alongs;
  std::vector<glm::dvec3> bends;
  for (std::size_t i = 0; i <= last; ++i) {
    const glm::dvec3 back = spine[i > 0 ? i - 1 : (closed ? last - 1 : 0)] - spine[i];
    const glm::dvec3 ahead = spine[i < last ? i + 1 : (closed ? 1 : last)] - spine[i];
    const glm::dvec3 bend = glm::cross(ahead, back);
    constexpr double kStraight = 1e-6;
    alongs.push_back(ahead - back);
    bends.push_back(glm::length(bend) > kStraight * glm::length(ahead) * glm::length(back) ? bend : glm::dvec3(0));
  }
  if (!fillGaps(alongs)) return {spine.size(), glm::dmat3(1)};
  if (!fillGaps(bends)) {
    const glm::dvec3 along = glm::normalize(alongs.front());
    const glm::dvec3 axis = along.x == 0 && along.z == 0 ? glm::dvec3(1, 0, 0) : glm::dvec3(along.z, 0, -along.x);
    return {spine.size(), rotationOf({axis, std::acos(std::clamp(along.y, -1.0, 1.0))})};
  }
  std::vector<glm::dmat3> frames;
  for (std::size_t i = 0; i <= last; ++i) {
    const glm::dvec3 y = glm::normalize(alongs[i]);
    const glm::dvec3 z = glm::normalize(i > 0 && glm::dot(bends[i], frames.back()[2]) < 0 ? -bends[i] : bends[i]);
    frames.emplace_back(glm::cross(y, z), y, z);
  }
  return frames;
}

void writeExtrusion(Graph& graph, const Node& solid, Loft& loft) {
  const auto section = listOr(graph, solid["crosssection"], 2,
                              {{1, 1, 0, 0}, {1, -1, 0, 0}, {-1, -1, 0, 0}, {-1, 1, 0, 0}, {1, 1, 0, 0}});
  const auto spine = listOr(graph, solid["spine"], 3, {{0, 0, 0, 0}, {0, 1, 0, 0}});
  const auto scales = listOr(graph, solid["scale"], 2, {glm::dvec4(1)});
  const auto turns = listOr(graph, solid["orientation"], 4, {{0, 0, 1, 0}});
  if (spine.size() < 2) return;
  const std::vector<glm::dmat3> frames = spineFrames(spine);
  for (std::size_t i = 0; i < spine.size(); ++i) {
    const glm::dvec4& scale = scales[std::min(i, scales.size() - 1)];
    const glm::dmat3 frame = frames[i] * rotationOf(turns[std::min(i, turns.size() - 1)]);
    Ring ring;
    for (const glm::dvec4& point : section) {
      ring.push_back(glm::dvec3(spine[i]) + frame * glm::dvec3(point.x * scale.x, 0, point.y * scale.y));
    }
    loft.addRing(ring);
    if (i == 0 && graph.flagOr(solid["begincap"], true)) loft.addCap(true);
  }
  if (graph.flagOr(solid["endcap"], true)) loft.addCap(false);
}

}  // namespace

bool isSolid(const Node& geometry) {
  const std::string& type = geometry.type;
  return type == "box" || type == "sphere" || type == "cylinder" || type == "cone" || type == "extrusion";
}

std::uint64_t estimateSolidTriangles(Graph& graph, const Node& solid, const ReadContext& context) {
  constexpr std::uint64_t kBoxTriangles = 12;
  if (solid.type == "box") return kBoxTriangles;
  if (solid.type == "extrusion") return (solid["spine"].numberCount / 3 + 2) * (solid["crosssection"].numberCount + 2);
  const std::uint64_t segments = segmentsFor(radiusOf(graph, solid), context);
  return segments * (solid.type == "sphere" ? segments : 4);
}

void writeSolid(Graph& graph, const Node& solid, const ReadContext& context, const SolidOutput& output) {
  Loft loft(output);
  if (solid.type == "box") return writeBox(graph, solid, loft);
  if (solid.type == "extrusion") return writeExtrusion(graph, solid, loft);
  const int segments = segmentsFor(radiusOf(graph, solid), context);
  if (solid.type == "sphere") return writeSphere(radiusOf(graph, solid), segments, loft);
  writeCylinderOrCone(graph, solid, segments, loft);
}

glm::dmat3 rotationOf(const glm::dvec4& axisAndAngle) {
  const glm::dvec3 axis(axisAndAngle);
  return axis == glm::dvec3(0) ? glm::dmat3(1) : glm::mat3_cast(glm::angleAxis(axisAndAngle.w, glm::normalize(axis)));
}

}  // namespace gangway::packing::vrml
