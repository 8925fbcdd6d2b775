#include "libquery/export/shapes/pose.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gangway::query {
namespace {

/// Validators want a quaternion to be of unit length, and may ask for this many decimals.
constexpr double kCoarsestRotation = 1e-6;
/// Jacobi's method converges quadratically, and a matrix this small needs five or six.
constexpr int kSweeps = 8;

/// To a multiple of the largest power of ten that is at most `unit`, so that it prints in few digits.
double rounded(double value, double unit) {
  double perUnit = 1;
  while (perUnit * unit < 1) perUnit *= 10;
  return std::round(value * perUnit) / perUnit;
}

}  // namespace

glm::dmat3 Pose::linear() const {
  const glm::dmat3 turn = glm::mat3_cast(glm::normalize(rotation));
  return {turn[0] * scale.x, turn[1] * scale.y, turn[2] * scale.z};
}

double shorten(Pose& pose, const glm::dvec3& reachMetres, double toleranceMetres) {
  const Pose exact = pose;
  const double radiusMetres = std::max(glm::length(reachMetres * pose.scale), toleranceMetres);
  for (int axis = 0; axis < 3; ++axis) {
    pose.translationMetres[axis] = rounded(pose.translationMetres[axis], toleranceMetres / 9.9);
    const double unit = std::min(toleranceMetres / 30 / std::max(reachMetres[axis], toleranceMetres), 1e-3);
    pose.scale[axis] = rounded(pose.scale[axis], unit * std::min(pose.scale[axis], 1.0));
  }
  const double unit = std::min(toleranceMetres / 50 / radiusMetres, kCoarsestRotation);
  const glm::dquat turn = glm::normalize(pose.rotation) * (pose.rotation.w < 0 ? -1.0 : 1.0);
  pose.rotation = {rounded(turn.w, unit), rounded(turn.x, unit), rounded(turn.y, unit), rounded(turn.z, unit)};
  return glm::distance(pose.translationMetres, exact.translationMetres) +
         glm::length((pose.scale - exact.scale) * reachMetres) + 2 * glm::length(pose.rotation - turn) * radiusMetres;
}

glm::dmat3 principalAxesOf(glm::dmat3 symmetric) {
  glm::dmat3 axes(1);
  for (int step = 0; step < 3 * kSweeps; ++step) {
    const int p = step % 3;
    const int q = (p + 1) % 3;
    const double gap = symmetric[p][p] - symmetric[q][q];
    if (std::abs(symmetric[p][q]) <= 1e-15 * std::min(symmetric[p][p], symmetric[q][q]) || symmetric[p][q] == 0)
      continue;
    const double ratio = gap / (2 * symmetric[p][q]);
    const double tangent = std::copysign(1.0, ratio) / (std::abs(ratio) + std::sqrt(ratio * ratio + 1));
    glm::dmat3 turn(1);
    turn[p][p] = turn[q][q] = 1 / std::sqrt(tangent * tangent + 1);
    turn[p][q] = tangent * turn[p][p];
    turn[q][p] = -turn[p][q];
    symmetric = glm::transpose(turn) * symmetric * turn;
    symmetric[p][q] = symmetric[q][p] = 0;
    axes *= turn;
  }
  std::array order{0, 1, 2};
  std::ranges::stable_sort(order, std::greater(), [&](int axis) { return symmetric[axis][axis]; });
  return {axes[order[0]], axes[order[1]], glm::cross(axes[order[0]], axes[order[1]])};
}

glm::dmat3 bestRotationFor(const glm::dmat3& products) {
  const glm::dmat3 from = principalAxesOf(glm::transpose(products) * products);
  const glm::dvec3 first = glm::normalize(products * from[0]);
  const glm::dvec3 third = glm::normalize(glm::cross(first, products * from[1]));
  return glm::dmat3(first, glm::cross(third, first), third) * glm::transpose(from);
}

}  // namespace gangway::query
