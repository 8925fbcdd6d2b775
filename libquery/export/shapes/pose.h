#pragma once

#include <glm/gtc/quaternion.hpp>
#include <glm/mat3x3.hpp>

namespace gangway::query {

/// Where a copy of a shape lies: it is scaled along its own axes, turned, and then moved. Its numbers go into the file
/// as they are.
struct Pose {
  glm::dvec3 translationMetres{0};
  /// Of about unit length.
  glm::dquat rotation{1, 0, 0, 0};
  /// Above 0.
  glm::dvec3 scale{1};

  [[nodiscard]] glm::dmat3 linear() const;
};

/// Rounds the numbers of `pose` to as few decimals as move no point by more than a sixth of the tolerance, in a shape
/// whose points lie within `reachMetres` of its origin on each axis. Returns the most that one can have moved.
double shorten(Pose& pose, const glm::dvec3& reachMetres, double toleranceMetres);

/// The eigenvectors of a symmetric matrix, that of the largest eigenvalue first, as the columns of a rotation.
[[nodiscard]] glm::dmat3 principalAxesOf(glm::dmat3 symmetric);

/// The rotation that best takes some points to others, given the sum of the outer products of each other with its
/// point, both from their centroids (Kabsch, 1976). It is not finite if the points lie on a line.
[[nodiscard]] glm::dmat3 bestRotationFor(const glm::dmat3& products);

}  // namespace gangway::query
