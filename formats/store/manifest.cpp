#include "formats/store/manifest.h"

#include <cmath>

#include "formats/store/node_codec.h"
#include "formats/store/part_table.h"

namespace gangway::inline formats {

std::uint64_t StoreHeader::hash() const {
  return hashOf(std::as_bytes(std::span(this, 1)).first(offsetof(StoreHeader, checksum)));
}

SourceId sourceIdOf(const std::string& name) { return hashOf(name); }

std::uint64_t Manifest::parts() const {
  std::uint64_t sum = 0;
  for (const SourceRecord& source : sources) sum += source.parts;
  return sum;
}

std::uint64_t Manifest::triangles() const {
  std::uint64_t sum = 0;
  for (const SourceRecord& source : sources) sum += source.triangles;
  return sum;
}

void encodeManifest(const Manifest& manifest, ByteWriter& out) {
  out.fixed(manifest.toleranceMetres);
  out.varint(manifest.clusterTriangles);
  out.fixed(manifest.bounds);
  out.varint(manifest.nodes);
  out.varint(manifest.storedTriangles);
  if (manifest.root) encodeLink(*manifest.root, out);
  out.varint(manifest.sources.size());
  for (const SourceRecord& source : manifest.sources) {
    out.text(source.name);
    out.text(source.format);
    encodeProperties(source.facts, out);
    out.varint(source.parts);
    out.varint(source.triangles);
    out.array(source.partPages);
    out.varint(source.stale ? 1 : 0);
    out.text(source.staleCause);
    out.varint(source.includes.size());
    for (const std::string& name : source.includes) out.text(name);
  }
  out.varint(manifest.omitted.size());
  for (const Omission& omission : manifest.omitted) {
    out.text(omission.source);
    out.text(omission.cause);
    out.varint(omission.part ? 1 : 0);
    if (omission.part) out.text(*omission.part);
  }
  out.varint(manifest.cells ? 1 : 0);
  if (manifest.cells) out.fixed(*manifest.cells);
  if (manifest.bulk) out.fixed(*manifest.bulk);
}

Manifest decodeManifest(ByteReader& in) {
  Manifest manifest;
  manifest.toleranceMetres = in.fixed<double>();
  require(manifest.toleranceMetres >= 1e-12 && manifest.toleranceMetres <= 1e3, "its tolerance is impossible");
  manifest.clusterTriangles = static_cast<std::uint32_t>(in.varintUpTo(kMaxNodeTriangles));
  manifest.bounds = in.fixed<Box>();
  manifest.nodes = in.varint();
  manifest.storedTriangles = in.varint();
  if (manifest.nodes > 0) manifest.root = decodeLink(in);
  for (std::size_t left = in.count(); left > 0; --left) {
    manifest.sources.push_back({in.text(), in.text(), decodeProperties(in), in.varint(), in.varint(),
                                in.array<ChunkKey>(), in.varintUpTo(1) == 1, in.text()});
    for (std::size_t names = in.count(); names > 0; --names) manifest.sources.back().includes.push_back(in.text());
  }
  for (std::size_t left = in.count(); left > 0; --left) {
    Omission& omission = manifest.omitted.emplace_back();
    omission.source = in.text();
    omission.cause = in.text();
    if (in.varintUpTo(1) == 1) omission.part = in.text();
  }
  if (in.varintUpTo(1) == 1) manifest.cells = in.fixed<CellsLink>();
  if (!in.atEnd()) {
    const Box bulk = in.fixed<Box>();
    require(!bulk.empty() && std::isfinite(bulk.area()), "the bounds of its bulk are impossible");
    manifest.bulk = bulk;
  }
  return manifest;
}

}  // namespace gangway::inline formats
