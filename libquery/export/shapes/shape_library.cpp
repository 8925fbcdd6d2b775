#include "libquery/export/shapes/shape_library.h"

#include <algorithm>

#include "libquery/export/shapes/shading.h"

namespace gangway::query {
namespace {

constexpr std::size_t kPatternBytes = std::size_t{64} << 20;
/// How many earlier shapes one is fitted to, in each of the two ways.
constexpr std::size_t kMostTries = 24;
/// Two roundings of one point seldom lie more grid steps apart. A shape that needs more is probably not a copy.
constexpr double kRoundingSteps = 1.35;
/// A component of a unit normal that is smaller may be only the store's rounding.
constexpr float kNormalNoise = 0.03F;

/// The root mean square distance of its points from their centroid.
double radiusOf(const Shape& shape) {
  const glm::dvec3 centroid = shape.centroid();
  double squares = 0;
  for (const glm::dvec3& point : shape.points) squares += glm::dot(point - centroid, point - centroid);
  return std::sqrt(squares / static_cast<double>(shape.points.size()));
}

// Stretching a shape magnifies the rounding of its points, and squeezing it that of its normals. These two take that
// rounding out of an extrusion.

/// Where all points lie at the two ends of an axis, they come to lie exactly so.
void flattenEnds(Shape& shape, double noiseMetres) {
  const Box bounds = shape.bounds();
  for (int axis = 0; axis < 3; ++axis) {
    const double middle = bounds.centre()[axis];
    const auto sideOf = [&](const glm::dvec3& point) { return point[axis] > middle ? 1 : 0; };
    std::array<Box, 2> ends;
    for (const glm::dvec3& point : shape.points) ends[sideOf(point)].add(point);
    if (ends[1].empty() || std::max(ends[0].size()[axis], ends[1].size()[axis]) > 2 * noiseMetres) continue;
    for (glm::dvec3& point : shape.points) point[axis] = ends[sideOf(point)].centre()[axis];
  }
}

PackedNormal squaredUp(glm::vec3 normal) {
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(normal[axis]) < kNormalNoise) normal[axis] = 0;
  }
  PackedNormal packed = packNormal(normal);
  // The third component is what the other two leave of 127.
  if (normal.z == 0) packed.v = static_cast<std::int8_t>(std::copysign(127 - std::abs(packed.u), normal.y));
  return packed;
}

}  // namespace

ShapeLibrary::ShapeLibrary(double toleranceMetres, const std::filesystem::path& scratch, Keeper keeper)
    : grid_(toleranceMetres),
      toleranceMetres_(std::min(toleranceMetres, kRoundingSteps * grid_.stepMetres())),
      keeper_(std::move(keeper)),
      patterns_(scratch, kPatternBytes) {}

ShapeLibrary::Copy ShapeLibrary::findOrAdd(const Shape& shape) {
  const Topology topology(shape);
  // The first of a family stays as it lies, so a part that is like no other is written exactly.
  if (const auto family = families_.find(topology.hash); family != families_.end()) {
    if (const auto copy = findTurned(family->second, shape, topology)) return *copy;
    if (const auto copy = findStretched(family->second, shape, topology)) return *copy;
    if (const auto copy = addStretchable(family->second, shape, topology)) return *copy;
  }
  return addAsItLies(shape, topology);
}

std::optional<ShapeLibrary::Copy> ShapeLibrary::findTurned(const Family& family, const Shape& shape,
                                                           const Topology& topology) const {
  // From the nearest radius outward.
  const double radiusMetres = radiusOf(shape);
  auto above = family.byRadius.lower_bound(radiusMetres);
  auto below = std::make_reverse_iterator(above);
  for (std::size_t tries = 0; tries < kMostTries; ++tries) {
    const double up = above == family.byRadius.end() ? HUGE_VAL : above->first - radiusMetres;
    const double down = below == family.byRadius.rend() ? HUGE_VAL : radiusMetres - below->first;
    if (std::min(up, down) > toleranceMetres_) break;
    const std::size_t other = up < down ? (above++)->second : (below++)->second;
    if (const auto fit = fitPattern(read(other), shape, topology, false, toleranceMetres_)) return Copy{*fit, other};
  }
  return std::nullopt;
}

std::optional<ShapeLibrary::Copy> ShapeLibrary::findStretched(Family& family, const Shape& shape,
                                                              const Topology& topology) const {
  for (auto other = family.stretchable.begin(); other != family.stretchable.end(); ++other) {
    const std::optional<Fit> fit = fitPattern(read(*other), shape, topology, true, toleranceMetres_);
    if (!fit) continue;
    family.credit += 2;
    std::rotate(family.stretchable.begin(), other, other + 1);
    return Copy{*fit, family.stretchable.front()};
  }
  return std::nullopt;
}

ShapeLibrary::Copy ShapeLibrary::addAsItLies(const Shape& shape, const Topology& topology) {
  Pattern pattern{shape, topology.twins, seedsOf(shape, topology)};
  findShading(pattern.shape, topology.twins);
  // Near its centre, in few digits.
  const Box bounds = shape.bounds();
  const double roundMetres =
      std::max(Grid(bounds.longestSide() / 16 + toleranceMetres_).stepMetres(), grid_.stepMetres());
  const glm::dvec3 origin = glm::round(bounds.centre() / roundMetres) * roundMetres;
  const double errorMetres = settle(pattern.shape, origin, grid_.stepMetres());
  return {{{origin}, errorMetres}, keep(pattern, topology, grid_.stepMetres())};
}

std::optional<ShapeLibrary::Copy> ShapeLibrary::addStretchable(Family& family, const Shape& shape,
                                                               const Topology& topology) {
  if (family.credit == 0 || shape.triangles.size() > kMostStretchedTriangles) return std::nullopt;
  Pattern pattern{shape, topology.twins, seedsOf(shape, topology)};
  if (pattern.seeds.size() > 1) return std::nullopt;
  findShading(pattern.shape, topology.twins);

  const glm::dvec3 centroid = shape.centroid();
  glm::dmat3 products(0);
  for (const glm::dvec3& point : shape.points) products += glm::outerProduct(point - centroid, point - centroid);
  const glm::dmat3 axes = principalAxesOf(products);
  for (glm::dvec3& point : pattern.shape.points) point = (point - centroid) * axes;
  for (Shape::Triangle& triangle : pattern.shape.triangles) {
    for (PackedNormal& normal : triangle.normals) normal = squaredUp(unpackNormal(normal) * glm::mat3(axes));
  }
  flattenEnds(pattern.shape, grid_.stepMetres());
  // Its points are rounded a second time, and a finer lattice leaves most of the tolerance to its copies.
  const double stepMetres = grid_.stepMetres() / 2;
  const glm::dvec3 centre = pattern.shape.bounds().centre();
  settle(pattern.shape, centre, stepMetres);

  const auto fit = checkPose(pattern.shape, shape, {centroid + axes * centre, glm::quat_cast(axes)}, toleranceMetres_);
  if (!fit) return std::nullopt;
  --family.credit;
  std::vector<std::size_t>& stretchable = family.stretchable;
  stretchable.insert(stretchable.begin(), keep(pattern, topology, stepMetres));
  if (stretchable.size() > kMostTries) stretchable.pop_back();
  return Copy{*fit, stretchable.front()};
}

std::size_t ShapeLibrary::keep(const Pattern& pattern, const Topology& topology, double stepMetres) {
  keeper_(inSpreadingOrder(pattern.shape, pattern.twins, pattern.seeds), stepMetres);
  ByteWriter out;
  out.array(pattern.shape.points);
  out.array(pattern.shape.triangles);
  out.array(pattern.twins);
  out.array(pattern.seeds);
  families_[topology.hash].byRadius.emplace(radiusOf(pattern.shape), places_.size());
  places_.push_back(patterns_.append(out.bytes()));
  return places_.size() - 1;
}

Pattern ShapeLibrary::read(std::size_t shape) const {
  const Bytes bytes = patterns_.read(places_[shape]);
  ByteReader in(bytes);
  return {
      {in.array<glm::dvec3>(), in.array<Shape::Triangle>()}, in.array<std::uint32_t>(), in.array<Topology::Labelled>()};
}

}  // namespace gangway::query
