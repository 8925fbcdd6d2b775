#include "tests/support/recording_sink.h"

#include <algorithm>
#include <iterator>

namespace gangway {

using namespace packing;

EntryId RecordingSink::addEntry(Entry entry) {
  entries.push_back({.entry = std::move(entry)});
  return static_cast<EntryId>(entries.size() - 1);
}

void RecordingSink::addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) {
  Recorded& recorded = entries.at(static_cast<std::size_t>(part));
  for (glm::dvec3& position : mesh.positions) position = placement * glm::dvec4(position, 1);
  for (const std::uint32_t index : mesh.indices) recorded.bounds.add(mesh.positions.at(index));
  recorded.triangles += mesh.indices.size() / 3;
  recorded.meshes.push_back(std::move(mesh));
}

ShapeId RecordingSink::addShape(Mesh mesh) {
  shapes.push_back(std::move(mesh));
  return static_cast<ShapeId>(shapes.size() - 1);
}

void RecordingSink::placeShape(EntryId part, ShapeId shape, const glm::dmat4& placement, std::optional<Colour> colour) {
  Mesh mesh = shapes.at(static_cast<std::size_t>(shape));
  if (colour) {
    mesh.colour = *colour;
    mesh.triangleColours.clear();
  }
  addMesh(part, std::move(mesh), placement);
}

std::vector<RecordingSink::Recorded> RecordingSink::parts() const {
  std::vector<Recorded> found;
  std::ranges::copy_if(entries, std::back_inserter(found), [](const Recorded& entry) { return entry.triangles > 0; });
  return found;
}

}  // namespace gangway
