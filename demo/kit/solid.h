#pragma once

#include <cstdint>
#include <glm/mat4x4.hpp>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>
#include <vector>

/// The sample plant. All its lengths are metres and its angles degrees; X is east, Y north and Z up.
namespace gangway::demo {

using Point = glm::dvec3;
/// Turns and moves. It never scales or mirrors.
using Placement = glm::dmat4;

constexpr Point kEast{1, 0, 0};
constexpr Point kNorth{0, 1, 0};
constexpr Point kUp{0, 0, 1};

/// Turns about Z, then moves to `origin`.
[[nodiscard]] Placement at(const Point& origin, double degrees = 0);
/// Puts Z along `direction`, and Y as near to `up` as it can be.
[[nodiscard]] Placement along(const Point& origin, const Point& direction, const Point& up = kUp);
[[nodiscard]] Point polar(double radius, double degrees, double z = 0);

/// `steps` + 1 evenly spaced values, both ends included.
[[nodiscard]] std::vector<double> divide(double first, double last, int steps);
/// The same, in the fewest steps of at most `pitch`.
[[nodiscard]] std::vector<double> spaced(double first, double last, double pitch);

/// Closed surfaces, wound anticlockwise from outside, with a unit normal for each position.
struct Solid {
  std::vector<glm::vec3> positions;
  std::vector<glm::vec3> normals;
  std::vector<std::uint32_t> indices;

  Solid& add(const Solid& other, const Placement& placement = Placement(1));
};

using Outline = std::vector<glm::dvec2>;

/// A convex, anticlockwise outline in XY, drawn out along Z.
[[nodiscard]] Solid prism(const Outline& outline, double bottom, double top);
[[nodiscard]] Solid box(const Point& min, const Point& max);
/// A box centred on the line between two points.
[[nodiscard]] Solid bar(const Point& from, const Point& to, double width, double height);

/// Spins a closed, anticlockwise outline of (radius, z) about Z. Gentle corners shade smoothly.
[[nodiscard]] Solid lathe(const Outline& outline, int sides);
/// Enough sides for a circle to look round from a few steps away.
[[nodiscard]] int sidesFor(double radius);
[[nodiscard]] Solid rod(const Point& from, const Point& to, double radius);
/// A hollow cylinder about Z.
[[nodiscard]] Solid ring(double inner, double outer, double bottom, double top);
/// A cylinder about Z, with an elliptical head `headDepth` deep beyond each end. A sphere, if the ends are the same.
[[nodiscard]] Solid capsule(double radius, double bottom, double top, double headDepth);
/// A tube that curves about Z, anticlockwise from (bendRadius, 0, 0). An `inner` of 0 makes it solid.
[[nodiscard]] Solid bend(double bendRadius, double degrees, double inner, double outer);

}  // namespace gangway::demo
