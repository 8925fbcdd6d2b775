#pragma once

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec3.hpp>
#include <limits>

namespace gangway::inline base {

/// No coordinate in a file of ours is as large.
constexpr double kMaxCoordinate = 1e15;

/// An axis-aligned box that includes its faces. It starts empty.
template <class T>
struct BasicBox {
  using Point = glm::vec<3, T>;

  Point min{std::numeric_limits<T>::max()};
  Point max{std::numeric_limits<T>::lowest()};

  void add(const Point& point) { add(BasicBox{point, point}); }
  void add(const BasicBox& other) {
    min = {std::min(min.x, other.min.x), std::min(min.y, other.min.y), std::min(min.z, other.min.z)};
    max = {std::max(max.x, other.max.x), std::max(max.y, other.max.y), std::max(max.z, other.max.z)};
  }

  [[nodiscard]] bool empty() const { return min.x > max.x; }
  [[nodiscard]] Point size() const { return max - min; }
  [[nodiscard]] Point centre() const { return min + size() / T{2}; }
  [[nodiscard]] T longestSide() const { return std::max(std::max(size().x, size().y), size().z); }
  [[nodiscard]] BasicBox grown(T margin) const { return empty() ? *this : BasicBox{min - margin, max + margin}; }
  [[nodiscard]] Point corner(int index) const {
    return {(index & 1) != 0 ? max.x : min.x, (index & 2) != 0 ? max.y : min.y, (index & 4) != 0 ? max.z : min.z};
  }
  [[nodiscard]] double area() const {
    const glm::dvec3 sides(size());
    return empty() ? 0 : 2 * (sides.x * sides.y + sides.y * sides.z + sides.z * sides.x);
  }

  [[nodiscard]] bool overlaps(const BasicBox& other) const {
    return min.x <= other.max.x && min.y <= other.max.y && min.z <= other.max.z && other.min.x <= max.x &&
           other.min.y <= max.y && other.min.z <= max.z;
  }
  [[nodiscard]] bool contains(const Point& point) const { return overlaps({point, point}); }
  [[nodiscard]] bool contains(const BasicBox& other) const { return contains(other.min) && contains(other.max); }

  /// The shortest distance between the boxes, 0 if they overlap.
  [[nodiscard]] double distanceTo(const BasicBox& other) const {
    return glm::length(glm::dvec3(glm::max(glm::max(min - other.max, other.min - max), Point{0})));
  }
  [[nodiscard]] double distanceTo(const Point& point) const { return distanceTo(BasicBox{point, point}); }

  bool operator==(const BasicBox&) const = default;
};

using Box = BasicBox<double>;
using FloatBox = BasicBox<float>;

}  // namespace gangway::inline base
