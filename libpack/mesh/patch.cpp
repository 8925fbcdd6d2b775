#include "libpack/mesh/patch.h"

#include <algorithm>

namespace gangway::packing {
namespace {

constexpr std::uint32_t kNone = 0xFFFFFFFF;

/// Copies points from one patch to others, once for each.
class PointCopier {
 public:
  PointCopier(const Patch& from, std::span<const std::uint8_t> cut)
      : from_(from), cut_(cut), numbers_(from.points.size(), kNone) {}

  /// The triangles of `to` index the points of the source, and afterwards its own.
  void copyTo(Patch& to) {
    used_.clear();
    for (Patch::Triangle& triangle : to.triangles) {
      for (std::uint32_t& point : triangle.points) {
        if (numbers_[point] == kNone) {
          numbers_[point] = static_cast<std::uint32_t>(used_.size());
          used_.push_back(point);
        }
        point = numbers_[point];
      }
    }
    const bool anyCut = !cut_.empty() && std::ranges::any_of(used_, [&](std::uint32_t point) { return cut_[point]; });
    to.points.reserve(used_.size());
    for (const std::uint32_t point : used_) {
      to.points.push_back(from_.points[point]);
      if (anyCut) to.cut.push_back(cut_[point]);
      numbers_[point] = kNone;
    }
  }

 private:
  const Patch& from_;
  std::span<const std::uint8_t> cut_;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::uint32_t> used_;
};

}  // namespace

GridBox Patch::bounds() const {
  GridBox box;
  for (const GridPoint& point : points) box.add(point);
  return box;
}

std::vector<Patch> dealOut(const Patch& patch, std::span<const std::uint32_t> pieces, std::size_t count) {
  std::vector<std::uint8_t> cut = patch.cut;
  cut.resize(patch.points.size());
  std::vector<std::uint32_t> users(patch.points.size(), kNone);
  std::vector<std::uint32_t> sizes(count + 1);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    const auto piece = static_cast<std::uint32_t>(std::min<std::size_t>(pieces[i], count));
    ++sizes[piece];
    for (const std::uint32_t point : patch.triangles[i].points) {
      if (users[point] != kNone && users[point] != piece) cut[point] = 1;
      users[point] = piece;
    }
  }
  std::vector<Patch> dealt(count, patch.emptyCopy());
  for (std::size_t piece = 0; piece < count; ++piece) dealt[piece].triangles.reserve(sizes[piece]);
  for (std::size_t i = 0; i < pieces.size(); ++i) {
    if (pieces[i] < count) dealt[pieces[i]].triangles.push_back(patch.triangles[i]);
  }
  PointCopier copier(patch, cut);
  for (Patch& piece : dealt) copier.copyTo(piece);
  return dealt;
}

void dropUnusedPoints(Patch& patch) {
  Patch compact = patch.emptyCopy();
  compact.triangles = std::move(patch.triangles);
  PointCopier(patch, patch.cut).copyTo(compact);
  patch = std::move(compact);
}

}  // namespace gangway::packing
