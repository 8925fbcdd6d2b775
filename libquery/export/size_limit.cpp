#include "libquery/export/size_limit.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/store/part_table.h"
#include "formats/store/store.h"
#include "libbase/wording.h"
#include "libquery/export/shapes/shape_library.h"

namespace gangway::query {
namespace {

/// What a triangle takes, by ExportEncoding. It has half a position at least, and mostly its own indices and half a
/// normal too.
constexpr std::array<double, 3> kLeastTriangleBytes{6, 4, 0.5};
constexpr std::array<double, 3> kUsualTriangleBytes{18, 12, 4};
/// A forecast needs this share of the limit to go by, and must pass the limit by this factor.
constexpr double kSampleShare = 1.0 / 64;
constexpr double kForecastMargin = 1.25;
/// Copies differ less in area than by this share.
constexpr double kAreaShare = 0.001;

std::uint64_t distinctTrianglesOf(const PartIndex& index, const ExportOptions& options) {
  std::vector<std::tuple<std::uint64_t, double, double>> sizes;
  for (std::size_t source = 0; source < index.sources().size(); ++source) {
    index.forEachEntry(source, {}, [&](const TreeEntry& entry, std::optional<Item> row) {
      if (!row || !options.parts.has(*row)) return;
      const double spread = std::round(entry.signature.spreadMetres / (2 * options.toleranceMetres));
      const double area = std::round(std::log(entry.signature.areaSquareMetres) / kAreaShare);
      const bool mayBeAnySize = entry.triangles <= ShapeLibrary::kMostStretchedTriangles || std::isnan(spread + area);
      sizes.emplace_back(entry.triangles, mayBeAnySize ? 0 : spread, mayBeAnySize ? 0 : area);
    });
  }
  std::ranges::sort(sizes);
  sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
  std::uint64_t triangles = 0;
  for (const auto& size : sizes) triangles += std::get<0>(size);
  // A part may repeat itself, or have triangles with no area. The store has neither twice, and over half of its own
  // are in leaves.
  return std::min(triangles, index.store().manifest().storedTriangles / 2);
}

}  // namespace

SizeLimit::SizeLimit(const PartIndex& index, const ExportOptions& options, std::filesystem::path output)
    : options_(options), output_(std::move(output)) {
  if (options.errorMetres > 0 || !options.sections.empty()) return;
  distinctTriangles_ = static_cast<double>(distinctTrianglesOf(index, options));
  const double leastBytes = distinctTriangles_ * kLeastTriangleBytes[static_cast<std::size_t>(options.encoding)];
  if (leastBytes > static_cast<double>(options.maxBytes)) refuse(leastBytes);
}

void SizeLimit::check(std::uint64_t bytes) const {
  if (bytes > options_.maxBytes) refuse(static_cast<double>(bytes));
}

void SizeLimit::foresee(std::uint64_t bytes, std::uint64_t triangles) const {
  check(bytes);
  const auto limitBytes = static_cast<double>(options_.maxBytes);
  if (static_cast<double>(bytes) < kSampleShare * limitBytes) return;
  // The first triangles may be dearer than the rest.
  const double triangleBytes = std::min(static_cast<double>(bytes) / static_cast<double>(triangles),
                                        kUsualTriangleBytes[static_cast<std::size_t>(options_.encoding)]);
  if (triangleBytes * distinctTriangles_ > kForecastMargin * limitBytes) refuse(triangleBytes * distinctTriangles_);
}

void SizeLimit::refuse(double bytes) const {
  throw FileError(output_,
                  fmt::format("it would take {} or more, and a GLB file can hold only 4 GiB",
                              readableBytes(static_cast<std::uint64_t>(bytes))),
                  fmt::format("{}choose fewer parts with --find or --where, or coarser ones with --error",
                              options_.encoding == ExportEncoding::kCompressed ? "" : "give --compress, "));
}

}  // namespace gangway::query
