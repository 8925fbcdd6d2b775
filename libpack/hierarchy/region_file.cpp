#include "libpack/hierarchy/region_file.h"

namespace gangway::packing {

void RegionWriter::add(const Chunk& chunk) {
  const std::scoped_lock lock(mutex_);
  chunks_.push_back(file_.append(chunk));
}

void RegionWriter::finish(const Region& region) {
  ByteWriter out;
  out.varint(region.clusters);
  out.varint(region.leaves);
  out.array(chunks_);
  for (const Orphan& orphan : region.orphans) {
    encodeSubtree(orphan, out);
    out.array(orphan.encoded.bytes);
    out.fixed(orphan.encoded.size);
    out.fixed(orphan.nextErrorSteps);
  }
  file_.finish(out.bytes());
}

std::optional<KeptRegion> readRegion(const std::filesystem::path& path) {
  const std::optional<Bytes> index = readWorkNote(path);
  if (!index) return std::nullopt;
  ByteReader in(*index);
  KeptRegion region{{{}, in.varint(), in.varint()}, in.array<ChunkExtent>()};
  while (!in.atEnd())
    region.orphans.push_back({decodeSubtree(in), {in.array<std::byte>(), in.fixed<DecodedSize>()}, in.fixed<float>()});
  return region;
}

}  // namespace gangway::packing
