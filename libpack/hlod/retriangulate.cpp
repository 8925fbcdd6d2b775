#include "libpack/hlod/retriangulate.h"

namespace gangway::packing {
namespace {

constexpr std::uint32_t kNone = 0xFFFFFFFF;
/// A face of a three-sided pipe leans 60 degrees from its corners' normals. One that leans more shades flat.
constexpr float kLeastSmoothCosine = 0.42F;
/// A normal is kept while it is within 15 degrees of the faces that now use it. Beyond that, as when a long pipe now
/// ends in the middle of its elbow, it would tint the whole length.
constexpr float kKeepCosine = 0.966F;

/// The different normals that the old triangles have at each point.
class NormalChoices {
 public:
  NormalChoices(const Patch& patch, std::span<const PointTriple> after) : heads_(patch.points.size(), kNone) {
    std::vector<std::uint8_t> wanted(patch.points.size());
    for (const PointTriple& triangle : after) {
      for (const std::uint32_t point : triangle) wanted[point] = 1;
    }
    for (const Patch::Triangle& triangle : patch.triangles) {
      for (std::size_t k = 0; k < 3; ++k) {
        if (wanted[triangle.points[k]] != 0) offer(triangle.points[k], triangle.normals[k]);
      }
    }
  }

  /// The choice at `point` that suits a face best, or kNone.
  std::uint32_t choose(std::uint32_t point, const glm::vec3& area) {
    std::uint32_t best = kNone;
    float bestDot = kLeastSmoothCosine * glm::length(area);
    for (std::uint32_t at = heads_[point]; at != kNone; at = choices_[at].next) {
      if (const float dot = glm::dot(choices_[at].unit, area); dot > bestDot) {
        best = at;
        bestDot = dot;
      }
    }
    if (best != kNone) choices_[best].faces += area;
    return best;
  }

  /// Call it once all faces have chosen.
  void settle() {
    for (Choice& choice : choices_) {
      if (glm::dot(choice.unit, choice.faces) < kKeepCosine * glm::length(choice.faces)) {
        choice.packed = packNormal(choice.faces);
      }
    }
  }
  [[nodiscard]] PackedNormal operator[](std::uint32_t choice) const { return choices_[choice].packed; }

 private:
  struct Choice {
    std::uint32_t next;
    PackedNormal packed;
    glm::vec3 unit;
    glm::vec3 faces{0};
  };

  void offer(std::uint32_t point, PackedNormal normal) {
    for (std::uint32_t at = heads_[point]; at != kNone; at = choices_[at].next) {
      if (choices_[at].packed == normal) return;
    }
    choices_.push_back({heads_[point], normal, unpackNormal(normal)});
    heads_[point] = static_cast<std::uint32_t>(choices_.size() - 1);
  }

  std::vector<std::uint32_t> heads_;
  std::vector<Choice> choices_;
};

}  // namespace

void retriangulate(Patch& patch, const Retriangulation& change, std::span<const Colour> colours) {
  const auto areaOf = [&](const PointTriple& points) { return vectorArea(change.after.cornersOf(points)); };
  NormalChoices choices(patch, change.after.triangles);
  std::vector<PointTriple> chosen;
  chosen.reserve(change.after.triangles.size());
  for (const PointTriple& points : change.after.triangles) {
    const glm::vec3 area = areaOf(points);
    chosen.push_back(
        {choices.choose(points[0], area), choices.choose(points[1], area), choices.choose(points[2], area)});
  }
  choices.settle();

  std::vector<Patch::Triangle> triangles(change.after.triangles.size());
  for (std::size_t t = 0; t < triangles.size(); ++t) {
    triangles[t] = {change.after.triangles[t], {}, colours[t]};
    for (std::size_t k = 0; k < 3; ++k) {
      triangles[t].normals[k] =
          chosen[t][k] == kNone ? packNormal(areaOf(change.after.triangles[t])) : choices[chosen[t][k]];
    }
  }
  patch.triangles = std::move(triangles);
  for (std::size_t i = 0; i < patch.points.size(); ++i) {
    patch.points[i] += GridPoint(change.after.positions[i] - change.before.positions[i]);
  }
  dropUnusedPoints(patch);
  if (patch.kind == SurfaceKind::kSolid) patch.solidBounds.add(patch.bounds());
}

}  // namespace gangway::packing
