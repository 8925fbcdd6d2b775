#include "formats/store/part_table.h"

#include <algorithm>

namespace gangway::inline formats {
namespace {

constexpr std::size_t kPageBytes = std::size_t{1} << 18;

void encodeEntry(const TreeEntry& entry, std::size_t index, ByteWriter& out) {
  out.varint(entry.parent ? index - *entry.parent : 0);
  out.fixed<std::uint8_t>((entry.hasChildren ? 1 : 0) | (entry.identified ? 2 : 0));
  out.text(entry.name);
  encodeProperties(entry.properties, out);
  out.varint(entry.triangles);
  if (entry.triangles == 0) return;
  out.fixed(entry.id);
  out.fixed(entry.colour);
  out.fixed(entry.bounds);
  out.fixed(entry.signature);
}

TreeEntry decodeEntry(ByteReader& in, std::uint32_t index) {
  TreeEntry entry;
  if (const auto back = static_cast<std::uint32_t>(in.varintUpTo(index)); back > 0) entry.parent = index - back;
  const auto flags = in.fixed<std::uint8_t>();
  entry.hasChildren = (flags & 1) != 0;
  entry.identified = (flags & 2) != 0;
  entry.name = in.text();
  entry.properties = decodeProperties(in);
  entry.triangles = in.varint();
  if (entry.triangles == 0) return entry;
  entry.id = in.fixed<PartId>();
  entry.colour = in.fixed<Colour>();
  entry.bounds = in.fixed<Box>();
  entry.signature = in.fixed<PartSignature>();
  return entry;
}

}  // namespace

void encodeProperties(const Properties& properties, ByteWriter& out) {
  out.varint(properties.size());
  for (const auto& [key, value] : properties) {
    out.text(key);
    out.text(value);
  }
}

Properties decodeProperties(ByteReader& in) {
  Properties properties;
  for (std::size_t left = in.count(2); left > 0; --left) {
    const std::string key = in.text();
    properties[key] = in.text();
  }
  return properties;
}

void PartTableWriter::add(const TreeEntry& entry) {
  encodeEntry(entry, entries_++, page_);
  if (page_.bytes().size() >= kPageBytes) finish();
}

void PartTableWriter::finish() {
  if (!page_.bytes().empty()) take_(sealChunk(ChunkType::kParts, page_.bytes()));
  page_ = {};
}

std::vector<TreeEntry> decodeEntries(std::span<const std::byte> payload, std::uint32_t firstEntry) {
  std::vector<TreeEntry> entries;
  for (ByteReader in(payload); !in.atEnd();) entries.push_back(decodeEntry(in, firstEntry++));
  return entries;
}

void PartTableReader::read(std::span<const std::byte> payload, const std::function<void(const Part&)>& visit) {
  for (ByteReader in(payload); !in.atEnd(); ++entries_) {
    TreeEntry entry = decodeEntry(in, entries_);
    require(!entry.parent || parents_.contains(*entry.parent), "a part's parent is missing");
    if (entry.triangles > 0) visit(partOf(entry));
    if (entry.hasChildren) parents_.emplace(entries_, std::move(entry));
  }
}

Part PartTableReader::partOf(const TreeEntry& entry) const {
  Part part{.id = entry.id,
            .identified = entry.identified,
            .name = entry.name,
            .path = source_,
            .source = source_,
            .colour = entry.colour,
            .triangles = entry.triangles,
            .bounds = entry.bounds,
            .signature = entry.signature,
            .properties = entry.properties};
  for (std::optional<std::uint32_t> above = entry.parent; above;) {
    const TreeEntry& ancestor = parents_.at(*above);
    // A nameless group only carries a placement or properties, and would put a bare `//` in the path.
    if (!ancestor.name.empty()) part.ancestors.push_back(ancestor.name);
    part.properties.insert(ancestor.properties.begin(), ancestor.properties.end());
    above = ancestor.parent;
  }
  std::ranges::reverse(part.ancestors);
  for (const std::string& name : part.ancestors) part.path = joinPath(std::move(part.path), name);
  part.path = joinPath(std::move(part.path), part.name);
  return part;
}

}  // namespace gangway::inline formats
