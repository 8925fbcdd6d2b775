#include "libquery/export/gather.h"

#include <algorithm>
#include <utility>

#include "formats/store/part_table.h"
#include "formats/store/placement.h"
#include "libquery/probe/cut_triangle.h"

namespace gangway::query {
namespace {

/// What all unfinished parts may hold together. The largest are then written as far as they have come.
constexpr std::uint64_t kMostHeldTriangles = 3 * kMostWholeTriangles;
/// A float holds this many steps exactly, each way from a mesh's origin.
constexpr double kMostReachSteps = 1 << 24;
/// As faint as the viewer draws one.
constexpr std::uint8_t kGhostOpacity = 26;

Colour seenAs(const Look& look, Colour colour) {
  if (look.colour) colour = {look.colour->red, look.colour->green, look.colour->blue, colour.alpha};
  if (look.visibility == Visibility::kGhost) colour.alpha = std::min(colour.alpha, kGhostOpacity);
  return colour;
}

/// At a point of the triangle.
PackedNormal blendedNormalOf(const LooseTriangle& triangle, const glm::dvec3& point) {
  glm::dvec3 sum(0);
  for (std::size_t i = 0; i < 3; ++i) {
    const glm::dvec3 across = glm::cross(triangle.corners[(i + 1) % 3] - point, triangle.corners[(i + 2) % 3] - point);
    sum += glm::length(across) * glm::dvec3(unpackNormal(triangle.normals[i]));
  }
  return packNormal(sum);
}

class Gatherer {
 public:
  Gatherer(const PartIndex& index, const ExportOptions& options, const ExportCut& cut, ExportMeshes& meshes)
      : index_(index),
        options_(options),
        cut_(cut),
        meshes_(meshes),
        grid_(options.toleranceMetres),
        counts_(index.size()) {
    cut.forEachPiece([&](const ExportCut::Piece& piece) {
      for (const Item part : cut.partsOf(piece)) {
        Counts& counts = counts_[part];
        counts.several = counts.piecesLeft++ > 0;
      }
    });
    for (std::size_t source = 0; source < index.sources().size(); ++source) {
      index.forEachEntry(source, {}, [&](const TreeEntry& entry, std::optional<Item> row) {
        if (row) counts_[*row].large = entry.triangles > kMostWholeTriangles;
      });
    }
  }

  void take(const ExportCut::Piece& piece) {
    const std::vector<Item> parts = cut_.partsOf(piece);
    if (parts.empty()) return;
    const Box bounds = index_.store().grid().metresOf(piece.node.bounds);
    const bool sectioned = cut_.sectioned(bounds) != ExportCut::Sectioned::kWhole;
    if (piece.placement == nullptr) {
      cut_.forEachTriangle(piece, [&](Item part, const LooseTriangle& triangle) { add(part, triangle, sectioned); });
    } else if (!sectioned && (!counts_[parts[0]].several || counts_[parts[0]].large)) {
      placeShared(parts[0], piece, *piece.placement);
    } else {
      takeApart(parts[0], piece, *piece.placement, sectioned);
    }
    for (const Item part : parts) {
      if (--counts_[part].piecesLeft == 0) finish(part);
    }
    if (heldTriangles_ > kMostHeldTriangles) makeRoom();
  }

  PartMeshes result() && {
    while (!open_.empty()) finish(open_.begin()->first);
    return std::move(placed_);
  }

 private:
  struct Counts {
    std::uint32_t piecesLeft = 0;
    bool several = false;
    bool large = false;
  };
  struct OpenPart {
    Look look;
    std::vector<LooseTriangle> triangles;
    /// Those of its meshes that have been begun. A part that is too wide for floats has one for each cube of space.
    std::map<std::array<double, 3>, ExportMeshes::Unfinished> begun;
  };

  /// A part that is just one placement keeps the store's sharing. So does each placement of a part that is too large to
  /// be compared whole.
  void placeShared(Item part, const ExportCut::Piece& piece, const Placement& placement) {
    const Look look = options_.lookOf(part);
    // A placement has a colour if its shape has only one, and then the shape serves every look.
    const Look shapeLook = placement.colour ? Look{} : look;
    const auto [shape, isNew] = shared_.try_emplace({cut_.shapeKeyOf(piece), shapeLook});
    std::optional<ShapeLibrary::Copy>& copy = shape->second;
    if (isNew) {
      std::vector<LooseTriangle> triangles;
      cut_.forEachShapeTriangle(piece, [&](const LooseTriangle& triangle) {
        triangles.emplace_back(triangle).colour = placement.colour.value_or(seenAs(look, triangle.colour));
      });
      if (!triangles.empty()) copy = meshes_.addShape(triangles);
    }
    if (!copy) return;
    const auto& [x, y, z, w] = placement.rotation;
    const auto recolour = [&](Colour own) { return seenAs(look, placement.colour.value_or(own)); };
    placed_.emplace(part, meshes_.placeCopy(*copy, {placement.translation, glm::dquat(w, x, y, z)}, recolour));
  }

  void takeApart(Item part, const ExportCut::Piece& piece, const Placement& placement, bool sectioned) {
    const glm::dmat3 rotation = rotationOf(placement);
    cut_.forEachShapeTriangle(piece, [&](LooseTriangle triangle) {
      for (glm::dvec3& corner : triangle.corners) corner = rotation * corner + placement.translation;
      for (PackedNormal& normal : triangle.normals) normal = packNormal(rotation * glm::dvec3(directionOf(normal)));
      triangle.colour = placement.colour.value_or(triangle.colour);
      add(part, triangle, sectioned);
    });
  }

  void add(Item part, const LooseTriangle& triangle, bool sectioned) {
    if (!sectioned) return hold(part, triangle);
    CutTriangle left(triangle.corners);
    for (const glm::dvec4& plane : options_.sections) left.cut(plane);
    const std::span<const glm::dvec3> points = left.points();
    if (std::ranges::equal(points, triangle.corners)) return hold(part, triangle);
    for (std::size_t i = 2; i < points.size(); ++i) {
      LooseTriangle piece{.corners = {points[0], points[i - 1], points[i]}, .colour = triangle.colour};
      if (points[0] == points[i - 1] || points[i - 1] == points[i] || points[i] == points[0]) continue;
      for (std::size_t k = 0; k < 3; ++k) piece.normals[k] = blendedNormalOf(triangle, piece.corners[k]);
      hold(part, piece);
    }
  }

  void hold(Item part, const LooseTriangle& triangle) {
    const auto [entry, isNew] = open_.try_emplace(part);
    OpenPart& open = entry->second;
    if (isNew) open.look = options_.lookOf(part);
    if (open.triangles.size() == kMostWholeTriangles) writePortion(part, open);
    open.triangles.emplace_back(triangle).colour = seenAs(open.look, triangle.colour);
    ++heldTriangles_;
  }

  [[nodiscard]] bool isTooWide(Item part) const {
    return index_.boundsOf(part).longestSide() / 2 > kMostReachSteps * grid_.stepMetres();
  }

  void writePortion(Item part, OpenPart& open) {
    std::vector<LooseTriangle> triangles = std::exchange(open.triangles, {});
    heldTriangles_ -= triangles.size();
    const glm::dvec3 centre = grid_.metresOf(grid_.snap(index_.boundsOf(part).centre()));
    const double sideMetres = kMostReachSteps * grid_.stepMetres();
    const bool tooWide = isTooWide(part);
    const auto originOf = [&](const LooseTriangle& triangle) {
      glm::dvec3 origin = centre;
      if (tooWide) origin += sideMetres * glm::round((boundsOf(triangle.corners).centre() - centre) / sideMetres);
      return std::array{origin.x, origin.y, origin.z};
    };
    if (tooWide) std::ranges::stable_sort(triangles, {}, originOf);
    for (auto first = triangles.begin(); first != triangles.end();) {
      const std::array origin = originOf(*first);
      const auto end = std::ranges::upper_bound(first, triangles.end(), origin, {}, originOf);
      ExportMeshes::Unfinished& mesh = open.begun[origin];
      mesh.originMetres = {origin[0], origin[1], origin[2]};
      meshes_.addPortion(mesh, {first, end});
      first = end;
    }
  }

  void makeRoom() {
    std::vector<Item> parts;
    parts.reserve(open_.size());
    for (const auto& entry : open_) parts.push_back(entry.first);
    std::ranges::stable_sort(parts, std::greater(), [&](Item part) { return open_[part].triangles.size(); });
    for (const Item part : parts) {
      if (heldTriangles_ > kMostHeldTriangles / 2) writePortion(part, open_[part]);
    }
  }

  void finish(Item part) {
    auto entry = open_.extract(part);
    if (!entry) return;
    OpenPart& open = entry.mapped();
    if (open.begun.empty() && !isTooWide(part)) {
      placed_.emplace(part, meshes_.place(open.triangles));
      heldTriangles_ -= open.triangles.size();
      return;
    }
    writePortion(part, open);
    for (const auto& mesh : open.begun) placed_.emplace(part, meshes_.finish(mesh.second));
  }

  const PartIndex& index_;
  const ExportOptions& options_;
  const ExportCut& cut_;
  ExportMeshes& meshes_;
  Grid grid_;
  /// For each row of the index.
  std::vector<Counts> counts_;
  std::map<Item, OpenPart> open_;
  std::uint64_t heldTriangles_ = 0;
  /// The store's shared shapes, by their keys. One with no triangles has nothing.
  std::map<std::pair<std::uint64_t, Look>, std::optional<ShapeLibrary::Copy>> shared_;
  PartMeshes placed_;
};

}  // namespace

PartMeshes gatherParts(const PartIndex& index, const ExportOptions& options, const ExportCut& cut, ExportMeshes& meshes,
                       const std::function<void()>& progress) {
  Gatherer gatherer(index, options, cut, meshes);
  cut.forEachPiece([&](const ExportCut::Piece& piece) {
    gatherer.take(piece);
    progress();
  });
  return std::move(gatherer).result();
}

}  // namespace gangway::query
