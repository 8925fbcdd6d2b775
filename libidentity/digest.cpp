#include "libidentity/digest.h"

#include <cmath>
#include <filesystem>

#include "formats/store/part_table.h"
#include "libbase/geometry/grid.h"
#include "libbase/text/ascii.h"

namespace gangway::identity {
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

/// Such as "NAUO12" or "=>[0:1:1:2]", which an exporter calls an occurrence that nobody has named.
bool isMadeUpInstance(std::string_view name) {
  for (const std::string_view prefix : {"NAUO", "nauo"}) {
    if (name.starts_with(prefix)) name.remove_prefix(prefix.size());
  }
  return name.find_first_not_of("0123456789#=>[]:_- ") == std::string_view::npos;
}

/// Without the counts of names such as "BOX 2 of SUBEQUIPMENT 1 of P-101", which PDMS gives to what has none.
std::string withoutCounts(std::string_view name) {
  std::string rest;
  for (std::size_t of = name.find(" of "); of != std::string_view::npos; of = name.find(" of ")) {
    const std::size_t last = name.substr(0, of).find_last_not_of("0123456789");
    const bool counted = last != std::string_view::npos && name[last] == ' ';
    rest.append(name.substr(0, counted ? last : of)).append(" of ");
    name.remove_prefix(of + 4);
  }
  return rest.append(name);
}

}  // namespace

std::string stemOf(const std::string& source) {
  const std::filesystem::path file(source);
  return (file.extension() == ".gz" || file.extension() == ".GZ" ? file.stem() : file).stem().string();
}

Renaming::Renaming(const std::string& before, const std::string& after)
    : any_(before != after),
      before_{std::filesystem::path(before).filename().string(), stemOf(before)},
      after_{std::filesystem::path(after).filename().string(), stemOf(after)} {}

std::string_view Renaming::undo(std::string_view name) const {
  if (!any_) return name;
  return name == after_[0] ? before_[0] : name == after_[1] ? before_[1] : name;
}

bool isPositional(std::string_view name) { return isMadeUp(name) || withoutCounts(name) != name; }

std::uint64_t identifierHashOf(bool identified, const Properties& properties) {
  if (!identified) return 0;
  for (const auto& [key, value] : properties) {
    for (const char* wanted : {"GUID", "RefNo", "Ref"}) {
      if (sameLetters(key, wanted)) return hashOf(value);
    }
  }
  return 0;
}

Digest digestOf(const Part& part, std::uint64_t ticket, const Renaming& renaming) {
  std::uint64_t pathHash = 0;
  std::uint64_t seriesHash = 0;
  const auto descend = [&](std::string_view name) {
    pathHash = hashOf(name, pathHash);
    seriesHash = hashOf(withoutCounts(name), seriesHash);
  };
  for (const std::string& name : part.ancestors) {
    if (!isMadeUp(name)) descend(renaming.undo(name));
  }
  const bool named = !isMadeUp(part.name);
  descend(named ? renaming.undo(part.name) : std::string_view());

  ByteWriter properties;
  encodeProperties(part.properties, properties);
  const auto instance = part.properties.find("Instance");
  const bool numbered = instance != part.properties.end() && isMadeUpInstance(instance->second);
  const Digest digest{.ticket = ticket,
                      .id = part.id,
                      .identifierHash = identifierHashOf(part.identified, part.properties),
                      .pathHash = pathHash,
                      .propertiesHash = hashOf(properties.bytes()),
                      .instanceHash = instance == part.properties.end() || numbered ? 0 : hashOf(instance->second),
                      .seriesHash = seriesHash == pathHash ? 0 : seriesHash,
                      .triangles = part.triangles,
                      .bounds = part.bounds,
                      .signature = part.signature,
                      .colour = part.colour,
                      .identified = part.identified,
                      .named = named,
                      .numbered = numbered};
  return renaming.any() ? withoutSource(digest) : digest;
}

Digest withoutSource(Digest digest) {
  digest.id = digest.identifierHash;
  digest.identified = digest.identifierHash != 0;
  return digest;
}

double spanOf(const glm::dvec3& sizeMetres) {
  // Plants are laid out along the axes, so a slanted line keeps their rows from falling on one point.
  return glm::dot(sizeMetres, glm::dvec3(1, 0.7548777, 0.5698403));
}

double positionOf(const Digest& part) {
  const double position = part.bounds.empty() ? 0 : spanOf(part.bounds.centre());
  return std::isfinite(position) ? position : 0;
}

Comparison::Comparison(double beforeToleranceMetres, double afterToleranceMetres)
    : toleranceMetres_(std::max(beforeToleranceMetres, afterToleranceMetres)),
      sameGrid_(Grid(beforeToleranceMetres).stepMetres() == Grid(afterToleranceMetres).stepMetres()) {}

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

bool Comparison::shifted(const Digest& a, const Digest& b) const {
  if (a.bounds.empty() || b.bounds.empty()) return false;
  for (int axis = 0; axis < 3; ++axis) {
    const double low = b.bounds.min[axis] - a.bounds.min[axis];
    const double high = b.bounds.max[axis] - a.bounds.max[axis];
    if (std::min(low, high) > toleranceMetres_ || std::max(low, high) < -toleranceMetres_) return true;
  }
  return false;
}

std::optional<glm::dvec3> Comparison::shiftMetres(const Digest& a, const Digest& b) const {
  if (sameGeometry(a, b)) return glm::dvec3(0);
  if (a.bounds.empty() || b.bounds.empty() || !sameShape(a, b)) return std::nullopt;
  const glm::dvec3 shift = b.bounds.centre() - a.bounds.centre();
  Digest moved = a;
  moved.bounds = {a.bounds.min + shift, a.bounds.max + shift};
  return samePose(moved, b) ? std::optional(shift) : std::nullopt;
}

}  // namespace gangway::identity
