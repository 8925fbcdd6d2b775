#include "libpack/hierarchy/subtree.h"

#include "formats/store/node_codec.h"
#include "libpack/mesh/patch_codec.h"

namespace gangway::packing {

void encodeSubtree(const Subtree& subtree, ByteWriter& out) {
  const Level& level = subtree.level;
  encodeHeader(subtree.header, out);
  out.fixed(level.errorSteps);
  out.varint(level.patches.size());
  for (const LevelPatch& patch : level.patches) {
    encodePatch(patch, out);
    out.fixed(std::array{patch.errorSteps, patch.fullArea, patch.collapsedSteps, patch.wastesSteps});
  }
}

Subtree decodeSubtree(ByteReader& in) {
  Subtree subtree{decodeHeader(in)};
  const NodeHeader& header = subtree.header;
  subtree.level = {{}, in.fixed<float>(), header.merged, header.mixed, header.hollowed};
  for (std::size_t left = in.count(); left > 0; --left) {
    subtree.level.patches.push_back(
        {decodePatch(in), in.fixed<float>(), in.fixed<float>(), in.fixed<float>(), in.fixed<float>()});
  }
  return subtree;
}

void addSubtree(const Subtree& subtree, std::uint64_t triangles, EncodedObjects& into) {
  into.add({.bounds = subtree.header.bounds, .triangles = triangles, .kind = SpooledObject::Kind::kSubtree},
           [&](ByteWriter& out) { encodeSubtree(subtree, out); });
}

}  // namespace gangway::packing
