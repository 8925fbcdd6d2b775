#include "libpack/partition/part_tree.h"

namespace gangway {
namespace {

std::uint64_t mix(std::uint64_t value, std::uint64_t seed) { return hashOf(std::as_bytes(std::span(&value, 1)), seed); }

}  // namespace

EntryId PartTree::add(Entry entry) {
  TreeEntry added;
  std::uint64_t parentHash = source_;
  if (entry.parent != EntryId::kTop) {
    added.parent = static_cast<std::uint32_t>(entry.parent);
    entries_.at(*added.parent).hasChildren = true;
    parentHash = extras_[*added.parent].pathHash;
  }
  const std::uint64_t pathHash = hashOf(entry.name, parentHash);
  const std::uint64_t identity = entry.identifier.empty() ? pathHash : hashOf(entry.identifier, ~source_);
  added.id = mix(namesakes_[identity]++, identity);
  added.identified = !entry.identifier.empty();
  added.name = std::move(entry.name);
  added.properties = std::move(entry.properties);
  entries_.push_back(std::move(added));
  extras_.push_back({pathHash});
  return static_cast<EntryId>(entries_.size() - 1);
}

void PartTree::tally(EntryId part, const PartTally& tally) {
  TreeEntry& entry = entries_.at(static_cast<std::size_t>(part));
  std::uint64_t& colourTriangles = extras_[static_cast<std::size_t>(part)].colourTriangles;
  entry.triangles += tally.triangles;
  entry.bounds.add(tally.bounds);
  entry.signature.shapeHash = mix(tally.shapeHash, entry.signature.shapeHash);
  if (tally.colour == entry.colour) {
    colourTriangles += tally.colourTriangles;
  } else if (tally.colourTriangles > colourTriangles) {
    entry.colour = tally.colour;
    colourTriangles = tally.colourTriangles;
  }
}

}  // namespace gangway
