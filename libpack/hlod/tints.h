#pragma once

#include "libpack/hlod/deviation.h"

namespace gangway::packing {

/// The triangles whose centres lie in one cube of two errors.
struct TintCell {
  std::uint64_t code;
  Colour colour;
  /// The point that is nearest to its centre.
  std::uint32_t point;
};

/// How edge collapse, which sees only shape, is made to keep the colours of a patch in their places.
struct TintPlan {
  /// The borders between shades keep their shape.
  bool keepsBorders = true;
  /// Or else these points stay, and keep the triangles small where the colour changes.
  std::vector<std::uint32_t> pins;
  /// How far a colour may then be moved.
  float errorSteps = 0;
  /// In order of code.
  std::vector<TintCell> cells;
};

[[nodiscard]] bool isOneColour(const Patch& patch);
/// True if so many of its points lie on borders between shades, as in a scan, that keeping those would keep it all.
[[nodiscard]] bool isMottled(const Patch& patch);

/// Pins for a patch whose colours may move by `errorSteps`. `positions` are its points, from its box's least corner.
[[nodiscard]] TintPlan pinTints(const Patch& patch, std::span<const glm::vec3> positions, float errorSteps);

/// Gives each new triangle the colour of the cell that its centre lies in, if that has one.
void applyTints(const TintPlan& plan, const Triangulation& after, std::span<Colour> colours);

}  // namespace gangway::packing
