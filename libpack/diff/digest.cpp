#include "libpack/diff/digest.h"

#include <cmath>

#include "formats/part_table.h"

namespace gangway {
namespace {

/// How far a measure that is kept as a float may be off, as a share of itself.
constexpr double kRounding = 1e-6;
/// Rounding a surface's points changes its area in step with the length of its edges, which is not known.
constexpr double kAreaRounding = 1e-3;

/// Such as "node 12", which a reader calls what has no name.
bool isMadeUp(std::string_view name) {
  const std::size_t space = name.find(' ');
  if (space == std::string_view::npos) return name.empty();
  const std::string_view noun = name.substr(0, space);
  const std::string_view number = name.substr(space + 1);
  return (noun == "node" || noun == "shape" || noun == "object") && !number.empty() &&
         number.find_first_not_of("0123456789") == std::string_view::npos;
}

double largest(const glm::dvec3& values) {
  return std::max({std::abs(values.x), std::abs(values.y), std::abs(values.z)});
}

}  // namespace

Digest digestOf(const Part& part, PartShelf::Ticket ticket) {
  std::uint64_t pathHash = 0;
  for (const std::string& name : part.ancestors) {
    if (!isMadeUp(name)) pathHash = hashOf(name, pathHash);
  }
  const bool named = !isMadeUp(part.name);
  ByteWriter properties;
  encodeProperties(part.properties, properties);
  return {.ticket = ticket,
          .id = part.id,
          .pathHash = hashOf(named ? std::string_view(part.name) : std::string_view(), pathHash),
          .propertiesHash = hashOf(properties.bytes()),
          .triangles = part.triangles,
          .bounds = part.bounds,
          .signature = part.signature,
          .colour = part.colour,
          .identified = part.identified,
          .named = named};
}

Comparison::Comparison(const Manifest& before, const Manifest& after)
    : toleranceMetres_(std::max(before.toleranceMetres, after.toleranceMetres)),
      sameGrid_(Grid(before.toleranceMetres).stepMetres() == Grid(after.toleranceMetres).stepMetres()) {}

bool Comparison::sameMeasures(const Digest& a, const Digest& b) const {
  const auto near = [this](double first, double second, double share) {
    return first == second || std::abs(first - second) <= toleranceMetres_ + share * first;
  };
  return a.triangles == b.triangles && near(a.signature.spreadMetres, b.signature.spreadMetres, kRounding) &&
         near(std::sqrt(a.signature.areaSquareMetres), std::sqrt(b.signature.areaSquareMetres), kAreaRounding);
}

bool Comparison::samePose(const Digest& a, const Digest& b) const {
  const double spread = a.signature.spreadMetres;
  const double slack = toleranceMetres_ + kRounding * spread;
  return sameBounds(a, b) && largest(a.signature.centroid - b.signature.centroid) <= 2 * slack &&
         largest(a.signature.skew - b.signature.skew) <= 2 * slack * spread;
}

bool Comparison::sameBounds(const Digest& a, const Digest& b) const {
  return std::max(largest(a.bounds.min - b.bounds.min), largest(a.bounds.max - b.bounds.max)) <= toleranceMetres_;
}

bool Comparison::touching(const Digest& a, const Digest& b) const {
  return a.bounds.grown(toleranceMetres_).overlaps(b.bounds);
}

bool Comparison::sameGeometry(const Digest& a, const Digest& b) const {
  if (sameGrid_ && a.signature.placementHash == b.signature.placementHash) return true;
  return sameShape(a, b) && samePose(a, b);
}

bool Comparison::sameShape(const Digest& a, const Digest& b) const {
  // A matrix can scale a shape, so even equal hashes need equal measures.
  if (!sameMeasures(a, b)) return false;
  if (a.signature.shapeHash == b.signature.shapeHash) return true;
  // The coordinates differ: a move has been baked into them, or a detail too small for the measures has been edited.
  int sidesMoved = 0;
  for (int axis = 0; axis < 3; ++axis)
    sidesMoved += int{a.bounds.min[axis] != b.bounds.min[axis]} + int{a.bounds.max[axis] != b.bounds.max[axis]};
  if (sidesMoved > 1) return true;
  // Rounding may move one side of the box alone, but not far.
  if (sidesMoved == 1) return sameBounds(a, b);
  return !samePose(a, b) && couldTurnInBox(a, b);
}

/// A turn keeps the centroid's distance from the box's centre along each axis, except among axes of equal length.
bool Comparison::couldTurnInBox(const Digest& a, const Digest& b) const {
  const glm::dvec3 sides = a.bounds.max - a.bounds.min;
  for (int axis = 0; axis < 3; ++axis) {
    const glm::vec3 alike(glm::lessThanEqual(glm::abs(sides - sides[axis]), glm::dvec3(toleranceMetres_)));
    const double change = glm::length(a.signature.centroid * alike) - glm::length(b.signature.centroid * alike);
    if (std::abs(change) > toleranceMetres_ + kRounding * a.signature.spreadMetres) return false;
  }
  return true;
}

/// Whether both sides of the box went the same way along some axis, which growing or shrinking in place does not do.
bool Comparison::shifted(const Digest& a, const Digest& b) const {
  if (a.bounds.empty() || b.bounds.empty()) return false;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = b.bounds.min[axis] - a.bounds.min[axis];
    const double high = b.bounds.max[axis] - a.bounds.max[axis];
    if (std::min(low, high) > toleranceMetres_ || std::max(low, high) < -toleranceMetres_) return true;
  }
  return false;
}

std::vector<Change> Comparison::changes(const Digest& before, const Digest& after) const {
  std::vector<Change> found;
  if (!sameGeometry(before, after)) {
    const bool reshaped = !sameShape(before, after);
    if (!reshaped || shifted(before, after)) found.push_back(Change::kMoved);
    if (reshaped) found.push_back(Change::kReshaped);
  }
  if (before.propertiesHash != after.propertiesHash) found.push_back(Change::kProperties);
  if (before.pathHash != after.pathHash) found.push_back(Change::kRenamed);
  if (before.colour != after.colour) found.push_back(Change::kRecoloured);
  return found;
}

}  // namespace gangway
