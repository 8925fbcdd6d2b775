#include "libpack/partition/part_tree.h"

#include <stdexcept>

#include "libbase/spill/hashes.h"

namespace gangway::packing {

PartTree::PartTree(SourceId source, const std::string& stem)
    : source_(source),
      rows_(stem + ".rows", 8 << 20),
      text_(stem + ".text", 1 << 20),
      namesakes_(stem + ".names", 8 << 20) {}

std::uint64_t PartTree::indexOf(EntryId id) const {
  if (static_cast<std::uint64_t>(id) >= rows_.size()) throw std::out_of_range("an entry of the part tree is missing");
  return static_cast<std::uint64_t>(id);
}

EntryId PartTree::add(const Entry& entry) {
  const auto added = static_cast<EntryId>(rows_.size());
  if (added == EntryId::kTop) throw std::length_error("it has more than four billion parts");
  std::uint64_t parentHash = source_;
  if (entry.parent != EntryId::kTop) {
    Row& parent = rows_.edit(indexOf(entry.parent));
    parent.hasChildren = true;
    parentHash = parent.pathHash;
  }
  const std::uint64_t pathHash = hashOf(entry.name, parentHash);
  const bool identified = !entry.identifier.empty();
  const std::uint64_t identity = identified ? hashOf(entry.identifier, ~source_) : pathHash;
  ByteWriter text;
  text.text(entry.name);
  encodeProperties(entry.properties, text);
  text_.append(text.bytes());
  rows_.append(
      {entry.parent, false, identified, hashOnto(identity, namesakes_.count(identity)), pathHash, text.bytes().size()});
  return added;
}

void PartTree::forEach(const std::function<void(const TreeEntry&, const PartTally&)>& visit) {
  Bytes text;
  for (std::uint64_t index = 0, offsetBytes = 0; index < rows_.size(); ++index, offsetBytes += text.size()) {
    const Row row = rows_.at(index);
    text.resize(row.textBytes);
    text_.read(offsetBytes, text);
    ByteReader in(text);
    TreeEntry entry{.hasChildren = row.hasChildren,
                    .identified = row.identified,
                    .name = in.text(),
                    .properties = decodeProperties(in),
                    .triangles = row.tally.triangles,
                    .id = row.id,
                    .colour = row.tally.colour,
                    .bounds = row.tally.bounds,
                    .signature = row.tally.signature()};
    if (row.parent != EntryId::kTop) entry.parent = static_cast<std::uint32_t>(row.parent);
    visit(entry, row.tally);
  }
}

}  // namespace gangway::packing
