#pragma once

#include <functional>
#include <glm/mat3x3.hpp>

#include "libpack/import/mesh/vrml/graph.h"

namespace gangway::packing::vrml {

/// What an Appearance comes to.
struct Look {
  Finish finish;
  glm::dmat3 textureTransform{1};
};

/// Turns geometry nodes into meshes. Methods throw BadContent.
class Surfaces {
 public:
  Surfaces(const ReadContext& context, Graph& graph);

  [[nodiscard]] static bool isSurface(const Node& geometry);
  /// Roughly how many triangles `write` gives, found without making them.
  [[nodiscard]] std::uint64_t estimateTriangles(const Node& geometry);
  void write(const Node& geometry, const Look& look, std::function<void(Mesh)> take);

 private:
  /// The colours, normals or texture points of a face set or grid, and how its corners choose among them.
  struct Binding;
  struct Bindings;

  /// A Coordinate or Normal node's numbers, copied to a vertex table once, however many face sets share them.
  struct Rows {
    std::uint64_t first = 0;
    std::uint64_t count = 0;
  };

  template <class Row>
  const Rows& rowsOf(const Field& field, SpillTable<Row>& table);
  Bindings bindingsOf(const Node& geometry, const Look& look);
  void dress(Corner& corner, const Bindings& bindings, std::uint64_t face, std::uint64_t place, double vertex);

  void writeFaceSet(const Node& geometry, const Look& look);
  void writeGrid(const Node& geometry, const Look& look);

  const ReadContext& context_;
  Graph& graph_;
  VertexTables tables_;
  std::function<void(Mesh)> take_;
  FaceWriter faces_;
  /// By the field and the table.
  std::map<std::pair<const Field*, const void*>, Rows> rows_;
};

}  // namespace gangway::packing::vrml
