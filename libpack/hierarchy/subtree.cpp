#include "libpack/hierarchy/subtree.h"

#include "formats/store/placement.h"
#include "libpack/mesh/patch_codec.h"

namespace gangway::packing {

namespace {

void encodeLevelPatch(const LevelPatch& patch, ByteWriter& out) {
  encodePatch(patch, out);
  out.fixed(std::array{patch.errorSteps, patch.fullArea, patch.collapsedSteps, patch.wastesSteps, patch.closedShare});
  out.fixed(patch.porous);
  const auto& [lean, playSteps, hidden, gapSteps, cover] = patch.layering;
  out.fixed(std::array{lean, playSteps});
  out.fixed(hidden);
  out.fixed(gapSteps);
  out.varint(patch.centrelines.size());
  for (const Centreline& line : patch.centrelines) {
    out.array(line.points);
    out.fixed(std::array{line.radius, line.strays, line.sagitta, line.facing});
  }
  out.fixed(cover.has_value());
  if (!cover) return;
  out.fixed(cover->colour);
  out.array(cover->sources);
}

LevelPatch decodeLevelPatch(ByteReader& in) {
  const auto real = [&] { return in.fixed<float>(); };
  LevelPatch patch{decodePatch(in), real(), real(),           real(),
                   real(),          real(), in.fixed<bool>(), {real(), real(), in.fixed<bool>(), real()}};
  for (std::size_t left = in.count(); left > 0; --left)
    patch.centrelines.push_back({in.array<glm::dvec3>(), real(), real(), real(), real()});
  if (in.fixed<bool>()) patch.layering.cover = {in.fixed<Colour>(), in.array<SourceId>()};
  return patch;
}

void encodeLevelStrand(const LevelStrand& strand, ByteWriter& out) {
  out.fixed(strand.ends);
  out.fixed(
      std::array{strand.broad, strand.narrow, strand.across.x, strand.across.y, strand.across.z, strand.errorSteps});
  out.fixed(strand.colour);
  out.fixed(std::array{strand.part, strand.source});
}

LevelStrand decodeLevelStrand(ByteReader& in) {
  return {in.fixed<std::array<glm::dvec3, 2>>(),
          in.fixed<float>(),
          in.fixed<float>(),
          in.fixed<glm::vec3>(),
          in.fixed<float>(),
          in.fixed<Colour>(),
          in.fixed<PartId>(),
          in.fixed<SourceId>()};
}

void placePatch(LevelPatch& patch, const Placement& placement, const Grid& grid) {
  const glm::dmat3 rotation = rotationOf(placement);
  const glm::mat3 roughRotation(rotation);
  patch.part = placement.part;
  patch.source = placement.source;
  if (patch.layering.cover) patch.layering.cover->sources = {placement.source};
  for (GridPoint& point : patch.points) point = grid.snap(rotation * grid.metresOf(point) + placement.translation);
  for (Centreline& line : patch.centrelines) {
    for (glm::dvec3& point : line.points) point = rotation * point + placement.translation / grid.stepMetres();
  }
  for (Patch::Triangle& triangle : patch.triangles) {
    for (PackedNormal& normal : triangle.normals) normal = packNormal(roughRotation * directionOf(normal));
    triangle.colour = placement.colour.value_or(triangle.colour);
  }
  if (patch.kind != SurfaceKind::kSolid) return;
  patch.solidBounds = patch.cut.empty() ? patch.bounds() : placeBox(patch.solidBounds, placement, grid);
}

}  // namespace

void placeLevel(Level& level, const Placement& placement, const Grid& grid) {
  // Snapping again moves a point by at most half of a cell's diagonal.
  constexpr float kSnapSteps = 0.87F;
  level.errorSteps += kSnapSteps;
  for (LevelPatch& patch : level.patches) {
    placePatch(patch, placement, grid);
    patch.errorSteps += kSnapSteps;
  }
  const glm::dmat3 rotation = rotationOf(placement);
  for (LevelStrand& strand : level.strands) {
    for (glm::dvec3& end : strand.ends) end = rotation * end + placement.translation / grid.stepMetres();
    strand.across = glm::mat3(rotation) * strand.across;
    strand.colour = placement.colour.value_or(strand.colour);
    strand.part = placement.part;
    strand.source = placement.source;
  }
}

void encodeSubtree(const Subtree& subtree, ByteWriter& out) {
  const Level& level = subtree.level;
  encodeHeader(subtree.header, out);
  out.array(subtree.unplaced.bytes);
  out.fixed(subtree.unplaced.size);
  out.fixed(level.errorSteps);
  out.varint(level.patches.size());
  for (const LevelPatch& patch : level.patches) encodeLevelPatch(patch, out);
  out.varint(level.strands.size());
  for (const LevelStrand& strand : level.strands) encodeLevelStrand(strand, out);
}

Subtree decodeSubtree(ByteReader& in) {
  Subtree subtree{decodeHeader(in), {}, {in.array<std::byte>(), in.fixed<DecodedSize>()}};
  const NodeHeader& header = subtree.header;
  subtree.level = {{}, in.fixed<float>(), header.merged, header.mixed, header.hollowed};
  for (std::size_t left = in.count(); left > 0; --left) subtree.level.patches.push_back(decodeLevelPatch(in));
  for (std::size_t left = in.count(); left > 0; --left) subtree.level.strands.push_back(decodeLevelStrand(in));
  return subtree;
}

void addSubtree(const Subtree& subtree, std::uint64_t triangles, EncodedObjects& into) {
  into.add({.bounds = subtree.header.bounds, .triangles = triangles, .kind = SpooledObject::Kind::kSubtree},
           [&](ByteWriter& out) { encodeSubtree(subtree, out); });
}

}  // namespace gangway::packing
