#include "libpack/spooling/surface_pool.h"

#include <tbb/parallel_for.h>

#include <algorithm>

#include "libpack/mesh/patch_codec.h"
#include "libpack/mesh/topology.h"
#include "libpack/partition/mesh_objects.h"

namespace gangway::packing {
namespace {

/// It is odd, so that it keeps no step with the rows of a grid.
constexpr std::uint64_t kTrianglesPerSample = 1021;
constexpr std::uint64_t kMostWeldedTriangles = kPortionTriangles * 3 / 2;
constexpr std::uint64_t kMostRooms = 32;
/// A surface that a division has cut is put together again, and so known to be closed, if its pieces are this small.
constexpr std::size_t kMostSetAsideTriangles = kPortionTriangles / 8;

GridPoint centreOf(const Patch& patch, const Patch::Triangle& triangle) {
  return (patch.points[triangle.points[0]] + patch.points[triangle.points[1]] + patch.points[triangle.points[2]]) /
         std::int64_t{3};
}

/// Divides space into rooms that hold about as many samples each.
class Rooms {
 public:
  Rooms(std::span<GridPoint> samples, std::uint32_t count) : walls_(count) { build(samples, 0, count); }

  [[nodiscard]] std::uint32_t roomOf(const GridPoint& point) const {
    std::uint32_t first = 0;
    for (auto end = static_cast<std::uint32_t>(walls_.size()); end - first > 1;) {
      const std::uint32_t middle = (first + end) / 2;
      (point[walls_[middle].axis] < walls_[middle].at ? end : first) = middle;
    }
    return first;
  }

 private:
  struct Wall {
    int axis = 0;
    std::int64_t at = 0;
  };

  void build(std::span<GridPoint> samples, std::uint32_t first, std::uint32_t end) {
    if (end - first < 2 || samples.empty()) return;
    GridBox bounds;
    for (const GridPoint& sample : samples) bounds.add(sample);
    int axis = 0;
    while (bounds.size()[axis] < bounds.longestSide()) ++axis;
    const std::uint32_t middle = (first + end) / 2;
    const std::size_t lower = samples.size() * (middle - first) / (end - first);
    std::ranges::stable_sort(samples, {}, [axis](const GridPoint& sample) { return sample[axis]; });
    walls_[middle] = {axis, samples[lower][axis]};
    build(samples.first(lower), first, middle);
    build(samples.subspan(lower), middle, end);
  }

  /// Each stands before the room of its number.
  std::vector<Wall> walls_;
};

/// Gives each room the triangles whose centres it holds.
std::vector<PoolPiece> dealToRooms(PoolPiece piece, const Rooms& rooms, std::uint32_t count) {
  Patch& patch = piece.patch;
  std::vector<PoolPiece> pieces(count);
  for (const GridPoint& point : piece.shared) pieces[rooms.roomOf(point)].shared.push_back(point);
  // A point that a triangle uses from another room is marked in both.
  std::vector<std::uint32_t> homes;
  homes.reserve(patch.points.size());
  for (const GridPoint& point : patch.points) homes.push_back(rooms.roomOf(point));
  patch.cut.resize(patch.points.size());
  std::vector<std::uint32_t> places;
  places.reserve(patch.triangles.size());
  for (const Patch::Triangle& triangle : patch.triangles) {
    places.push_back(rooms.roomOf(centreOf(patch, triangle)));
    for (const std::uint32_t point : triangle.points) patch.cut[point] |= homes[point] != places.back() ? 1 : 0;
  }
  for (std::size_t point = 0; point < homes.size(); ++point) {
    if (patch.cut[point] != 0) pieces[homes[point]].shared.push_back(patch.points[point]);
  }
  std::vector<Patch> dealt = dealOut(patch, places, count);
  for (std::uint32_t room = 0; room < count; ++room) pieces[room].patch = std::move(dealt[room]);
  return pieces;
}

}  // namespace

struct SurfacePool::Welded {
  EncodedObjects objects;
  std::vector<Patch> aside;
};

void SurfacePool::add(const Patch& patch, const std::vector<GridPoint>& shared) {
  if (patch.triangles.empty() && shared.empty()) return;
  ByteWriter out;
  out.array(shared);
  if (!patch.triangles.empty()) encodePatch(patch, out);
  const std::uint64_t offsetBytes = endsBytes_.empty() ? 0 : endsBytes_.back();
  file_.write(offsetBytes, out.bytes());
  endsBytes_.push_back(offsetBytes + out.bytes().size());
  for (const Patch::Triangle& triangle : patch.triangles) {
    if (triangles_++ % kTrianglesPerSample == 0) samples_.push_back(centreOf(patch, triangle));
  }
}

PoolPiece SurfacePool::read(std::size_t piece) const {
  const std::uint64_t offsetBytes = piece == 0 ? 0 : endsBytes_[piece - 1];
  const Bytes bytes = file_.read(offsetBytes, endsBytes_[piece] - offsetBytes);
  ByteReader in(bytes);
  std::vector<GridPoint> shared = in.array<GridPoint>();
  return {in.atEnd() ? Patch{} : decodePatch(in), std::move(shared)};
}

std::vector<SurfacePool> SurfacePool::divide(std::size_t atOnce) {
  const auto count = static_cast<std::uint32_t>(std::min(triangles_ / kPortionTriangles + 1, kMostRooms));
  const Rooms rooms(samples_, count);
  std::vector<SurfacePool> pools;
  while (pools.size() < count) pools.emplace_back(file_.path());
  for (std::size_t first = 0; first < endsBytes_.size(); first += atOnce) {
    std::vector<std::vector<PoolPiece>> dealt(std::min(atOnce, endsBytes_.size() - first));
    tbb::parallel_for(std::size_t{0}, dealt.size(),
                      [&](std::size_t i) { dealt[i] = dealToRooms(read(first + i), rooms, count); });
    tbb::parallel_for(0U, count, [&](std::uint32_t room) {
      for (const std::vector<PoolPiece>& pieces : dealt) pools[room].add(pieces[room].patch, pieces[room].shared);
    });
  }
  for (SurfacePool& pool : pools) pool.divisible_ = pool.triangles_ < triangles_ - triangles_ / 16;
  return pools;
}

SurfacePool::Welded SurfacePool::weld(std::size_t first, std::size_t end, const BuildOptions& options,
                                      bool maySetAside) const {
  std::vector<Patch> pieces;
  Patch marks;
  for (std::size_t i = first; i < end; ++i) {
    PoolPiece piece = read(i);
    marks.points.insert(marks.points.end(), piece.shared.begin(), piece.shared.end());
    if (!piece.patch.triangles.empty()) pieces.push_back(std::move(piece.patch));
  }
  marks.cut.assign(marks.points.size(), 1);

  Welded welded;
  std::vector<Patch> wholes;
  for (const SurfaceKind kind : {SurfaceKind::kTwoSided, SurfaceKind::kTransparent}) {
    std::vector<const Patch*> alike;
    for (const Patch& piece : pieces) {
      if (piece.kind == kind) alike.push_back(&piece);
    }
    if (alike.empty()) continue;
    alike.push_back(&marks);
    Patch& whole = wholes.emplace_back(weldTogether(alike));
    // Without the other pieces, any rim may be a cut.
    if (end - first < endsBytes_.size()) std::ranges::fill(whole.cut, 1);
    if (maySetAside) welded.aside.push_back(takePiecesWith(whole, std::vector(whole.cut), kMostSetAsideTriangles));
  }
  pieces.clear();
  addObjectsOf(std::move(wholes), options, welded.objects);
  return welded;
}

void SurfacePool::finishAll(std::vector<SurfacePool> pools, const BuildOptions& options, std::size_t atOnce,
                            SurfacePool* aside, const std::function<void(const EncodedObjects&)>& take) {
  const auto fits = [](const SurfacePool& pool) { return pool.triangles_ <= kMostWeldedTriangles; };
  for (std::size_t first = 0; first < pools.size();) {
    if (!fits(pools[first])) {
      SurfacePool pool = std::move(pools[first++]);
      if (pool.divisible_) finishAll(pool.divide(atOnce), options, atOnce, aside, take);
      for (std::size_t i = 0; !pool.divisible_ && i < pool.endsBytes_.size(); ++i)
        take(pool.weld(i, i + 1, options, false).objects);
      continue;
    }
    std::size_t end = first + 1;
    while (end < pools.size() && end - first < atOnce && fits(pools[end])) ++end;
    std::vector<Welded> results(end - first);
    tbb::parallel_for(first, end, [&](std::size_t i) {
      results[i - first] = pools[i].weld(0, pools[i].endsBytes_.size(), options, aside != nullptr);
    });
    for (const Welded& result : results) {
      take(result.objects);
      for (const Patch& patch : result.aside) aside->add(patch);
    }
    first = end;
  }
}

void SurfacePool::finish(const BuildOptions& options, std::size_t atOnce,
                         const std::function<void(const EncodedObjects&)>& take) && {
  std::vector<SurfacePool> aside;
  aside.emplace_back(file_.path());
  std::vector<SurfacePool> all;
  all.push_back(std::move(*this));
  finishAll(std::move(all), options, atOnce, aside.data(), take);
  finishAll(std::move(aside), options, atOnce, nullptr, take);
}

}  // namespace gangway::packing
