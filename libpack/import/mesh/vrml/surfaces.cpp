#include "libpack/import/mesh/vrml/surfaces.h"

#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/vrml/solids.h"

namespace gangway::packing::vrml {

struct Surfaces::Binding {
  const Field& values;
  const Field& indices;
  bool perVertex = true;

  [[nodiscard]] bool present() const { return values.numberCount > 0; }

  /// `place` is the corner's place in "coordIndex", and `vertex` is what stands there.
  [[nodiscard]] double choose(Graph& graph, std::uint64_t face, std::uint64_t place, double vertex) const {
    if (indices.numberCount == 0) return perVertex ? vertex : static_cast<double>(face);
    return graph.item(indices, static_cast<double>(perVertex ? place : face), 1).x;
  }
};

struct Surfaces::Bindings {
  Binding colours;
  Binding normals;
  Binding texturePoints;
  Rows normalRows;
  const Look& look;
};

Surfaces::Surfaces(const ReadContext& context, Graph& graph)
    : context_(context),
      graph_(graph),
      tables_(context.scratch),
      faces_(tables_, [this](Mesh mesh) { take_(std::move(mesh)); }) {}

bool Surfaces::isSurface(const Node& geometry) {
  return geometry.type == "indexedfaceset" || geometry.type == "elevationgrid" || isSolid(geometry);
}

std::uint64_t Surfaces::estimateTriangles(const Node& geometry) {
  constexpr std::uint64_t kNumbersPerTriangle = 4;
  if (isSolid(geometry)) return estimateSolidTriangles(graph_, geometry, context_);
  return geometry["coordindex"].numberCount / kNumbersPerTriangle + geometry["height"].numberCount * 2;
}

void Surfaces::write(const Node& geometry, const Look& look, std::function<void(Mesh)> take) {
  take_ = std::move(take);
  if (isSolid(geometry)) {
    writeSolid(graph_, geometry, context_, {tables_, faces_, look.finish});
  } else if (geometry.type == "elevationgrid") {
    writeGrid(geometry, look);
  } else {
    writeFaceSet(geometry, look);
  }
  faces_.flush();
}

template <class Row>
const Surfaces::Rows& Surfaces::rowsOf(const Field& field, SpillTable<Row>& table) {
  const auto [place, isNew] = rows_.try_emplace({&field, &table}, Rows{table.size(), itemCount(field, 3)});
  for (std::uint64_t i = 0; isNew && i < place->second.count; ++i) {
    table.append(Row(graph_.item(field, static_cast<double>(i), 3)));
  }
  return place->second;
}

Surfaces::Bindings Surfaces::bindingsOf(const Node& geometry, const Look& look) {
  const Field& normals = geometry.child("normal")["vector"];
  return {{geometry.child("color")["color"], geometry["colorindex"], graph_.flagOr(geometry["colorpervertex"], true)},
          {normals, geometry["normalindex"], graph_.flagOr(geometry["normalpervertex"], true)},
          {geometry.child("texcoord")["point"], geometry["texcoordindex"]},
          rowsOf(normals, tables_.normals),
          look};
}

/// A face whose colour or normal cannot be found is still drawn, without it.
void Surfaces::dress(Corner& corner, const Bindings& bindings, std::uint64_t face, std::uint64_t place, double vertex) {
  const auto& [colours, normals, texturePoints, normalRows, look] = bindings;
  try {
    if (colours.present()) {
      const glm::dvec3 channels = graph_.item(colours.values, colours.choose(graph_, face, place, vertex), 3);
      corner.colour = colourFromSrgb({channels, 1});
    }
    if (look.finish.texture && texturePoints.present()) {
      const glm::dvec2 point = graph_.item(texturePoints.values, texturePoints.choose(graph_, face, place, vertex), 2);
      corner.texturePoint = look.textureTransform * glm::dvec3(point, 1);
    }
    if (normals.present()) {
      const double index = normals.choose(graph_, face, place, vertex);
      corner.normal = normalRows.first + checkedIndex(index, normalRows.count, normals.values);
    }
  } catch (const BadContent&) {
    warnOnce(context_.log, "some faces use colours, normals or texture points that it does not have");
  }
}

void Surfaces::writeFaceSet(const Node& geometry, const Look& look) {
  const Field& indices = geometry["coordindex"];
  const Field& points = geometry.child("coord")["point"];
  const Rows rows = rowsOf(points, tables_.positions);
  const Bindings bindings = bindingsOf(geometry, look);
  const bool clockwise = !graph_.flagOr(geometry["ccw"], true);
  std::vector<Corner> corners;
  std::uint64_t face = 0;
  // The last face need not end with -1.
  for (std::uint64_t place = 0; place <= indices.numberCount; ++place) {
    const double vertex = place < indices.numberCount ? graph_.numbers.at(indices.firstNumber + place) : -1;
    if (vertex != -1) {
      corners.push_back({.position = rows.first + checkedIndex(vertex, rows.count, points)});
      checkCornerCount(corners.size());
      dress(corners.back(), bindings, face, place, vertex);
    } else if (!corners.empty()) {
      if (clockwise) std::ranges::reverse(corners);
      if (corners.size() >= 3) faces_.addFace(corners, look.finish);
      if (corners.size() < 3) ++context_.log.notDrawn["faces with fewer than 3 corners"];
      corners.clear();
      ++face;
    }
  }
}

void Surfaces::writeGrid(const Node& geometry, const Look& look) {
  const Field& heights = geometry["height"];
  const glm::dvec2 size(graph_.numberOr(geometry["xdimension"], 0), graph_.numberOr(geometry["zdimension"], 0));
  if (size.x < 2 || size.y < 2) return;
  if (size != glm::floor(size) || size.x * size.y > static_cast<double>(heights.numberCount)) {
    throw BadContent("a grid has fewer heights than its dimensions need");
  }
  const auto columns = static_cast<std::uint64_t>(size.x);
  const auto rows = static_cast<std::uint64_t>(size.y);
  const glm::dvec2 spacing(graph_.numberOr(geometry["xspacing"], 1), graph_.numberOr(geometry["zspacing"], 1));
  const auto cellOf = [&](std::uint64_t vertex) { return glm::dvec2(vertex % columns, vertex / columns); };
  const std::uint64_t first = tables_.positions.size();
  for (std::uint64_t vertex = 0; vertex < columns * rows; ++vertex) {
    const glm::dvec2 ground = cellOf(vertex) * spacing;
    tables_.positions.append(glm::dvec3(ground.x, graph_.numbers.at(heights.firstNumber + vertex), ground.y));
  }

  const Bindings bindings = bindingsOf(geometry, look);
  for (std::uint64_t face = 0; face < (columns - 1) * (rows - 1); ++face) {
    const std::uint64_t start = face + face / (columns - 1);
    const std::array vertices = {start, start + columns, start + columns + 1, start + 1};
    std::array<Corner, 4> corners;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      corners[i] = {.position = first + vertices[i],
                    .texturePoint = look.textureTransform * glm::dvec3(cellOf(vertices[i]) / (size - 1.0), 1)};
      dress(corners[i], bindings, face, 0, static_cast<double>(vertices[i]));
    }
    faces_.addFace(corners, look.finish);
  }
}

}  // namespace gangway::packing::vrml
