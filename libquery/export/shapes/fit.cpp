#include "libquery/export/shapes/fit.h"

#include <algorithm>
#include <glm/gtc/matrix_inverse.hpp>
#include <utility>

namespace gangway::query {
namespace {

/// Three degrees, as a chord. A store's normals are good to one, in each of the two shapes.
constexpr double kNormalSlack = 0.052;
/// The share by which the roots of two areas may differ, besides the tolerance.
constexpr double kAreaSlack = 1e-3;
/// How much a search may do for each triangle, in triangles and corners looked at, and how much any search may.
constexpr std::int64_t kWorkForTriangle = 128;
constexpr std::int64_t kLeastWork = 16384;
/// Beyond this, a reader's single precision would not do for normals.
constexpr double kMostStretch = 1000;
/// A guess from one piece of a shape places the others to within this share of its size.
constexpr double kGuessSlack = 0.02;

glm::dvec3 reachOf(const Shape& shape) {
  const Box bounds = shape.bounds();
  return glm::max(-bounds.min, bounds.max);
}

/// A normal that was derived from rounded points is as uncertain as its triangle is narrow.
double normalSlackOf(const Shape& shape, const Shape::Triangle& triangle, double toleranceMetres) {
  const glm::dvec3 a = shape.points[triangle.points[1]] - shape.points[triangle.points[0]];
  const glm::dvec3 b = shape.points[triangle.points[2]] - shape.points[triangle.points[0]];
  const double longest = std::max({glm::length(a), glm::length(b), glm::distance(a, b)});
  return kNormalSlack + 2 * toleranceMetres * longest / std::max(glm::length(glm::cross(a, b)), 1e-30);
}

/// The side of a square of its area, once it has been given `linear`.
double rootAreaOf(const Shape& shape, const glm::dmat3& linear) {
  double twiceArea = 0;
  for (const Shape::Triangle& triangle : shape.triangles) {
    const auto& [a, b, c] = triangle.points;
    twiceArea += glm::length(
        glm::cross(linear * (shape.points[b] - shape.points[a]), linear * (shape.points[c] - shape.points[a])));
  }
  return std::sqrt(twiceArea / 2);
}

/// `partners` has, for the first corner of each triangle of the pattern, that of the copy.
std::optional<Fit> check(const Shape& pattern, const Shape& copy, std::span<const std::uint32_t> partners, Pose pose,
                         double toleranceMetres) {
  const glm::dvec3 reachMetres = reachOf(pattern);
  shorten(pose, reachMetres, toleranceMetres);
  const glm::dmat3 linear = pose.linear();
  // Some readers do not normalise the quaternion.
  const double slopMetres =
      2 * std::abs(glm::dot(pose.rotation, pose.rotation) - 1) * glm::length(reachMetres * pose.scale);
  double errorMetres = 0;
  for (std::uint32_t corner = 0; corner < pattern.corners(); ++corner) {
    const glm::dvec3& wanted = copy.points[copy.pointAt(cornerAfter(partners[corner / 3], corner % 3))];
    const glm::dvec3 placed = linear * pattern.points[pattern.pointAt(corner)];
    const double distanceMetres = glm::distance(placed, wanted - pose.translationMetres) + slopMetres;
    if (!(distanceMetres <= toleranceMetres)) return std::nullopt;
    errorMetres = std::max(errorMetres, distanceMetres);
  }
  // A long, thin part gains much area within the tolerance, and `diff` would call it reshaped.
  const double rootAreaMetres = rootAreaOf(copy, glm::dmat3(1));
  if (std::abs(rootAreaOf(pattern, linear) - rootAreaMetres) > toleranceMetres + kAreaSlack * rootAreaMetres)
    return std::nullopt;
  const bool coloured = !pattern.onlyColour() || !copy.onlyColour();
  const glm::dmat3 forNormals = glm::inverseTranspose(linear);
  for (std::uint32_t corner = 0; corner < pattern.corners(); ++corner) {
    const std::uint32_t partner = cornerAfter(partners[corner / 3], corner % 3);
    const Shape::Triangle& triangle = copy.triangles[partner / 3];
    if (coloured && pattern.triangles[corner / 3].colour != triangle.colour) return std::nullopt;
    const double chord = glm::distance(glm::normalize(forNormals * glm::dvec3(directionOf(pattern.normalAt(corner)))),
                                       glm::dvec3(unpackNormal(copy.normalAt(partner))));
    if (chord > kNormalSlack && chord > normalSlackOf(copy, triangle, toleranceMetres)) return std::nullopt;
  }
  return Fit{pose, errorMetres};
}

/// Pairs triangles by spreading over both shapes at once from a pair of corners, and then fits a pose to the pairs.
class Fitter {
 public:
  Fitter(const Pattern& pattern, const Shape& copy, const Topology& topology, bool stretch, double toleranceMetres)
      : pattern_(pattern),
        copy_(copy),
        topology_(topology),
        stretch_(stretch),
        toleranceMetres_(toleranceMetres),
        patternCentroid_(pattern.shape.centroid()),
        copyCentroid_(copy.centroid()),
        reachMetres_(reachOf(pattern.shape)),
        work_(kLeastWork + kWorkForTriangle * std::ssize(copy.triangles)),
        partners_(copy.triangles.size(), kNoCorner),
        taken_(copy.triangles.size()) {}

  std::optional<Fit> search() {
    for (const Topology::Labelled& start : topology_.cornersWith(pattern_.seeds[0].label)) {
      if (work_ < 0) break;
      unpair();
      if (!spread(pattern_.seeds[0].corner, start.corner) || !pairOtherPieces()) continue;
      if (paired_.size() < partners_.size()) continue;
      const std::optional<Pose> pose = bestPose();
      if (!pose) continue;
      if (auto fit = check(pattern_.shape, copy_, partners_, *pose, toleranceMetres_)) return fit;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] glm::dvec3 patternAt(std::uint32_t corner) const {
    return pattern_.shape.points[pattern_.shape.pointAt(corner)] - patternCentroid_;
  }
  [[nodiscard]] glm::dvec3 copyAt(std::uint32_t corner) const {
    return copy_.points[copy_.pointAt(corner)] - copyCentroid_;
  }

  void unpair() {
    for (const std::uint32_t triangle : paired_) taken_[std::exchange(partners_[triangle], kNoCorner) / 3] = false;
    paired_.clear();
  }

  /// False if either corner's triangle is paired otherwise, or if no turn could take the one to the other.
  bool pair(std::uint32_t ours, std::uint32_t theirs) {
    const std::uint32_t first = cornerAfter(theirs, 3 - ours % 3);
    if (partners_[ours / 3] != kNoCorner) return partners_[ours / 3] == first;
    --work_;
    if (taken_[theirs / 3]) return false;
    const double radialMetres = glm::length(patternAt(ours)) - glm::length(copyAt(theirs));
    if (!stretch_ && std::abs(radialMetres) > 2 * toleranceMetres_) return false;
    partners_[ours / 3] = first;
    taken_[theirs / 3] = true;
    paired_.push_back(ours / 3);
    return true;
  }

  bool spread(std::uint32_t ours, std::uint32_t theirs) {
    std::size_t next = paired_.size();
    if (!pair(ours, theirs)) return false;
    for (; next < paired_.size(); ++next) {
      const std::uint32_t triangle = paired_[next];
      for (std::uint32_t i = 0; i < 3; ++i) {
        const std::uint32_t ourTwin = pattern_.twins[3 * triangle + i];
        const std::uint32_t theirTwin = topology_.twins[cornerAfter(partners_[triangle], i)];
        if ((ourTwin == kNoCorner) != (theirTwin == kNoCorner)) return false;
        if (ourTwin != kNoCorner && !pair(ourTwin, theirTwin)) return false;
      }
    }
    return true;
  }

  /// Each starts at the corner with its seed's label that lies nearest to where the first piece says it should.
  bool pairOtherPieces() {
    if (pattern_.seeds.size() == 1) return true;
    const glm::dmat3 turn = bestRotationFor(sums().products);
    for (const Topology::Labelled& seed : std::span(pattern_.seeds).subspan(1)) {
      std::array<glm::dvec3, 3> expected{};
      for (std::uint32_t i = 0; i < 3; ++i) expected[i] = turn * patternAt(cornerAfter(seed.corner, i));
      double leastMetres = 3 * (kGuessSlack * glm::length(reachMetres_) + toleranceMetres_);
      std::uint32_t nearest = kNoCorner;
      for (const Topology::Labelled& other : topology_.cornersWith(seed.label)) {
        if (--work_ < 0) return false;
        if (taken_[other.corner / 3]) continue;
        double metres = 0;
        for (std::uint32_t i = 0; i < 3; ++i)
          metres += glm::distance(expected[i], copyAt(cornerAfter(other.corner, i)));
        if (!(metres < leastMetres)) continue;
        leastMetres = metres;
        nearest = other.corner;
      }
      if (nearest == kNoCorner || !spread(seed.corner, nearest)) return false;
    }
    return true;
  }

  /// Over the points that are paired.
  struct Sums {
    glm::dmat3 products{0};
    glm::dvec3 squares{0};
  };

  [[nodiscard]] Sums sums() const {
    Sums sums;
    std::vector<bool> counted(pattern_.shape.points.size());
    for (const std::uint32_t triangle : paired_) {
      for (std::uint32_t i = 0; i < 3; ++i) {
        const std::uint32_t point = pattern_.shape.triangles[triangle].points[i];
        if (counted[point]) continue;
        counted[point] = true;
        const glm::dvec3 ours = patternAt(3 * triangle + i);
        sums.products += glm::outerProduct(copyAt(cornerAfter(partners_[triangle], i)), ours);
        sums.squares += ours * ours;
      }
    }
    return sums;
  }

  /// By least squares. Along principal axes, each scale can be found by itself.
  [[nodiscard]] std::optional<Pose> bestPose() const {
    auto [products, squares] = sums();
    Pose pose;
    for (int axis = 0; stretch_ && axis < 3; ++axis) {
      if (reachMetres_[axis] < toleranceMetres_) continue;
      const double scale = glm::length(products[axis]) / squares[axis];
      if (!(scale > 1 / kMostStretch && scale < kMostStretch)) return std::nullopt;
      if (std::abs(scale - 1) * reachMetres_[axis] > toleranceMetres_ / 4) pose.scale[axis] = scale;
      products[axis] *= pose.scale[axis];
    }
    pose.rotation = glm::quat_cast(bestRotationFor(products));
    if (!std::isfinite(glm::length(pose.rotation))) return std::nullopt;
    pose.translationMetres = copyCentroid_ - pose.linear() * patternCentroid_;
    return pose;
  }

  const Pattern& pattern_;
  const Shape& copy_;
  const Topology& topology_;
  bool stretch_;
  double toleranceMetres_;
  glm::dvec3 patternCentroid_;
  glm::dvec3 copyCentroid_;
  glm::dvec3 reachMetres_;
  std::int64_t work_;
  /// As `check` takes them, or kNoCorner.
  std::vector<std::uint32_t> partners_;
  /// For each triangle of the copy.
  std::vector<bool> taken_;
  /// The triangles of the pattern that have partners, in the order that they got them.
  std::vector<std::uint32_t> paired_;
};

}  // namespace

std::optional<Fit> fitPattern(const Pattern& pattern, const Shape& copy, const Topology& topology, bool stretch,
                              double toleranceMetres) {
  if (pattern.shape.triangles.size() != copy.triangles.size()) return std::nullopt;
  return Fitter(pattern, copy, topology, stretch, toleranceMetres).search();
}

std::optional<Fit> checkPose(const Shape& pattern, const Shape& copy, const Pose& pose, double toleranceMetres) {
  std::vector<std::uint32_t> partners(pattern.triangles.size());
  for (std::uint32_t i = 0; i < partners.size(); ++i) partners[i] = 3 * i;
  return check(pattern, copy, partners, pose, toleranceMetres);
}

}  // namespace gangway::query
