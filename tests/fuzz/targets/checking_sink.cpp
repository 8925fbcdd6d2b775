#include "tests/fuzz/targets/checking_sink.h"

#include <algorithm>

#include "libbase/text/decoding/encodings.h"
#include "tests/fuzz/targets/target.h"

namespace gangway {

using namespace packing;

namespace {}  // namespace

void CheckingSink::spend(std::size_t items) {
  require(items <= itemsLeft_, "it is too large to try quickly");
  itemsLeft_ -= items;
}

void CheckingSink::check(const Mesh& mesh) {
  expectThat(mesh.indices.size() % 3 == 0, "a triangle has three indices");
  expectThat(std::ranges::all_of(mesh.indices, [&](std::uint32_t index) { return index < mesh.positions.size(); }),
             "each index has a position");
  expectThat(mesh.normals.empty() || mesh.normals.size() == mesh.positions.size(), "each position has a normal");
  expectThat(mesh.triangleColours.empty() || mesh.triangleColours.size() * 3 == mesh.indices.size(),
             "each triangle has a colour");
  spend(1 + mesh.indices.size() / 3);
}

EntryId CheckingSink::addEntry(Entry entry) {
  expectThat(isUtf8(entry.name) && isUtf8(entry.identifier), "a name is UTF-8");
  for (const auto& [key, value] : entry.properties) expectThat(isUtf8(key) && isUtf8(value), "a property is UTF-8");
  if (entry.parent != EntryId::kTop) entry.parent = entries_.at(static_cast<std::size_t>(entry.parent));
  spend(1);
  entries_.push_back(next_ != nullptr ? next_->addEntry(std::move(entry)) : EntryId{});
  return static_cast<EntryId>(entries_.size() - 1);
}

void CheckingSink::addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) {
  part = entries_.at(static_cast<std::size_t>(part));
  check(mesh);
  if (next_ != nullptr) next_->addMesh(part, std::move(mesh), placement);
}

ShapeId CheckingSink::addShape(Mesh mesh) {
  check(mesh);
  shapeTriangles_.push_back(mesh.indices.size() / 3);
  shapes_.push_back(next_ != nullptr ? next_->addShape(std::move(mesh)) : ShapeId{});
  return static_cast<ShapeId>(shapes_.size() - 1);
}

void CheckingSink::placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) {
  part = entries_.at(static_cast<std::size_t>(part));
  spend(1 + shapeTriangles_.at(static_cast<std::size_t>(shape)));
  if (next_ != nullptr) next_->placeShape(part, shapes_[static_cast<std::size_t>(shape)], placement, colour);
}

}  // namespace gangway
