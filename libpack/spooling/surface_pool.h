#pragma once

#include <functional>

#include "libbase/file.h"
#include "libpack/build_options.h"
#include "libpack/partition/spool.h"

namespace gangway::packing {

/// A part is welded in portions of about this many triangles.
constexpr std::uint64_t kPortionTriangles = 1 << 18;

struct PoolPiece {
  Patch patch;
  /// Points in its pool's space that triangles of other pools use.
  std::vector<GridPoint> shared;
};

/// The surfaces of one large part that its portions left open, on disk. They are sorted by place and welded again, so
/// that the order of a file's triangles does not decide where the part is cut.
class SurfacePool {
 public:
  /// Its files are made at `path`, and have no name.
  explicit SurfacePool(const std::filesystem::path& path) : file_(File::createUnnamed(path)) {}

  /// `patch` is as `weld` gave it.
  void add(const Patch& patch) { add(patch, {}); }
  /// Turns all of it into objects, with up to `atOnce` portions in memory, and gives them to `take` in an order that
  /// does not depend on that.
  void finish(const BuildOptions& options, std::size_t atOnce,
              const std::function<void(const EncodedObjects&)>& take) &&;

 private:
  struct Welded;

  void add(const Patch& patch, const std::vector<GridPoint>& shared);
  [[nodiscard]] PoolPiece read(std::size_t piece) const;
  /// Into pools of about a portion each, or into fewer that need dividing again.
  [[nodiscard]] std::vector<SurfacePool> divide(std::size_t atOnce);
  /// Welds some pieces. Small surfaces that go on elsewhere are set aside, if `maySetAside`.
  [[nodiscard]] Welded weld(std::size_t first, std::size_t end, const BuildOptions& options, bool maySetAside) const;
  static void finishAll(std::vector<SurfacePool> pools, const BuildOptions& options, std::size_t atOnce,
                        SurfacePool* aside, const std::function<void(const EncodedObjects&)>& take);

  File file_;
  /// Where each piece ends.
  std::vector<std::uint64_t> endsBytes_;
  std::uint64_t triangles_ = 0;
  /// The centres of some of the triangles.
  std::vector<GridPoint> samples_;
  /// False once its triangles have proved to lie all in one place.
  bool divisible_ = true;
};

}  // namespace gangway::packing
