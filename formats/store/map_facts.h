#pragma once

#include <glm/mat4x4.hpp>
#include <optional>
#include <string>

#include "formats/store/part.h"

namespace gangway::inline formats {

/// The fact that says whether a source's conversion has moved it: "yes" onto the map, "no", or kAppliedFromAnchor.
constexpr const char* kMapAppliedFact = "Map conversion applied";
constexpr const char* kAppliedFromAnchor = "relative to the anchor";
/// The fact of an IFC source that has been moved: the matrix from its own metres to the store's, row by row.
constexpr const char* kModelToStoreFact = "Model to store";
/// A fact of `ReadOptions::mapOnly` alone: its conversion is all zeros, and its points are not on a map either.
constexpr const char* kMapIsBlankFact = "Map conversion is blank";

/// Where a model lies on a map.
struct MapConversion {
  glm::dvec3 originMetres{0};
  /// Anticlockwise about Z.
  double degrees = 0;
  double scale = 1;
  /// Further scales along the model's axes.
  glm::dvec3 factors{1};

  /// From the model's metres to the map's.
  [[nodiscard]] glm::dmat4 placement() const;
  /// Writes facts such as "Map origin (m)", if `prefix` is "Map". They are rounded, to 0.1 mm and nine digits.
  void describe(const std::string& prefix, Properties& facts) const;
  /// Absent unless `facts` describe one.
  [[nodiscard]] static std::optional<MapConversion> describedBy(const Properties& facts, const std::string& prefix);

  bool operator==(const MapConversion&) const = default;
};

}  // namespace gangway::inline formats
