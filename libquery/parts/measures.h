#pragma once

#include <array>
#include <cmath>
#include <string_view>

#include "formats/store/part_table.h"

namespace gangway::query {

/// The size of some parts.
struct Bulk {
  Box bounds;
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  double areaSquareMetres = 0;
  /// The part table does not tell these, so only a Table fills them in.
  double lengthMetres = 0;
  double closedCubicMetres = 0;
  std::uint64_t openParts = 0;

  void add(const TreeEntry& part) { add({part.bounds, 1, part.triangles, part.signature.areaSquareMetres}); }
  void add(const Bulk& more) {
    bounds.add(more.bounds);
    parts += more.parts;
    triangles += more.triangles;
    areaSquareMetres += more.areaSquareMetres;
    lengthMetres += more.lengthMetres;
    closedCubicMetres += more.closedCubicMetres;
    openParts += more.openParts;
  }
};

/// A number that queries compare and tables list.
struct Measure {
  enum class Needs : std::uint8_t { kPartTable, kLength, kVolume };

  std::string_view name;
  /// It is in metres to this power.
  int power = 0;
  /// NaN if there is none.
  double (*of)(const Bulk&) = nullptr;
  Needs needs = Needs::kPartTable;
};

inline constexpr std::array kMeasures{
    Measure{"parts", 0, [](const Bulk& bulk) { return static_cast<double>(bulk.parts); }},
    Measure{"triangles", 0, [](const Bulk& bulk) { return static_cast<double>(bulk.triangles); }},
    Measure{"area", 2, [](const Bulk& bulk) { return bulk.areaSquareMetres; }},
    Measure{"bottom", 1, [](const Bulk& bulk) { return bulk.bounds.empty() ? 0 : bulk.bounds.min.z; }},
    Measure{"top", 1, [](const Bulk& bulk) { return bulk.bounds.empty() ? 0 : bulk.bounds.max.z; }},
    Measure{"height", 1, [](const Bulk& bulk) { return bulk.bounds.empty() ? 0 : bulk.bounds.size().z; }},
    Measure{"length", 1, [](const Bulk& bulk) { return bulk.lengthMetres; }, Measure::Needs::kLength},
    Measure{"volume", 3, [](const Bulk& bulk) { return bulk.openParts > 0 ? std::nan("") : bulk.closedCubicMetres; },
            Measure::Needs::kVolume},
    Measure{"closed_volume", 3, [](const Bulk& bulk) { return bulk.closedCubicMetres; }, Measure::Needs::kVolume},
    Measure{"open_parts", 0, [](const Bulk& bulk) { return static_cast<double>(bulk.openParts); },
            Measure::Needs::kVolume},
};

/// Null if there is none. Letter case counts, so that `Area` can be a property.
[[nodiscard]] inline const Measure* measureNamed(std::string_view name) {
  for (const Measure& measure : kMeasures) {
    if (measure.name == name) return &measure;
  }
  return nullptr;
}

}  // namespace gangway::query
