#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <unordered_map>

#include "libbase/geometry/grid.h"
#include "libbase/spill/scratch_file.h"
#include "libquery/export/shapes/fit.h"

namespace gangway::query {

/// Finds the shapes that are copies of earlier ones: moved, turned, or stretched, as pipes and beams of one profile
/// are. Its methods throw FileError.
class ShapeLibrary {
 public:
  /// Is given each new shape, in a frame of its own, with its points on a lattice of `stepMetres`.
  using Keeper = std::function<void(const Shape& shape, double stepMetres)>;

  struct Copy : Fit {
    /// Counts the shapes that the keeper was given before this one.
    std::size_t shape = 0;
  };

  /// No point moves by more than the tolerance. What outgrows the memory goes to a nameless file beside `scratch`.
  ShapeLibrary(double toleranceMetres, const std::filesystem::path& scratch, Keeper keeper);

  [[nodiscard]] Copy findOrAdd(const Shape& shape);
  /// Adds it as it lies, so points that are on the tolerance's grid do not move.
  [[nodiscard]] Copy add(const Shape& shape) { return addAsItLies(shape, Topology(shape)); }

  /// A shape with more triangles is never stretched.
  static constexpr std::size_t kMostStretchedTriangles = 2048;

 private:
  /// The shapes of one topology.
  struct Family {
    std::multimap<double, std::size_t> byRadius;
    /// Those that lie along their principal axes, the latest to be used first.
    std::vector<std::size_t> stretchable;
    /// How many more may be turned to lie so. Each that is stretched earns more, so that a family of shapes which are
    /// all different is written exactly.
    std::size_t credit = 4;
  };

  [[nodiscard]] std::optional<Copy> findTurned(const Family& family, const Shape& shape,
                                               const Topology& topology) const;
  [[nodiscard]] std::optional<Copy> findStretched(Family& family, const Shape& shape, const Topology& topology) const;
  [[nodiscard]] Copy addAsItLies(const Shape& shape, const Topology& topology);
  [[nodiscard]] std::optional<Copy> addStretchable(Family& family, const Shape& shape, const Topology& topology);
  std::size_t keep(const Pattern& pattern, const Topology& topology, double stepMetres);
  [[nodiscard]] Pattern read(std::size_t shape) const;

  Grid grid_;
  double toleranceMetres_;
  Keeper keeper_;
  ScratchFile patterns_;
  std::vector<ScratchFile::Piece> places_;
  std::unordered_map<std::uint64_t, Family> families_;
};

}  // namespace gangway::query
