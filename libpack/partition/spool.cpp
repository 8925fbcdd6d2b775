#include "libpack/partition/spool.h"

#include <algorithm>
#include <cassert>

namespace gangway {
namespace {

constexpr std::size_t kFlushBytes = std::size_t{1} << 20;

struct SmallTriangle {
  std::array<std::uint16_t, 3> points;
  std::array<PackedNormal, 3> normals;
};

void encodePatch(const Patch& patch, ByteWriter& out) {
  assert(patch.points.size() <= 0xFFFF);
  out.fixed(patch.part);
  out.fixed(patch.kind);
  if (patch.kind == SurfaceKind::kSolid) out.fixed(patch.solidBounds);

  const bool small = patch.bounds().longestSide() < std::numeric_limits<std::int32_t>::max();
  std::vector<glm::ivec3> offsets;
  if (small) {
    offsets.reserve(patch.points.size());
    for (const GridPoint& point : patch.points) offsets.emplace_back(point - patch.points[0]);
  }
  out.array(small ? std::vector{patch.points[0]} : patch.points);
  out.array(offsets);
  out.array(patch.cut);

  std::vector<SmallTriangle> triangles;
  triangles.reserve(patch.triangles.size());
  std::vector<Colour> colours{patch.triangles[0].colour};
  for (const auto& [points, normals, colour, roughness] : patch.triangles) {
    if (colours.size() > 1 || colour != colours[0]) {
      colours.resize(triangles.size(), colours[0]);
      colours.push_back(colour);
    }
    const glm::u16vec3 narrow(points[0], points[1], points[2]);
    triangles.push_back({{narrow.x, narrow.y, narrow.z}, normals});
  }
  out.array(triangles);
  out.array(colours);
}

Patch decodePatch(ByteReader& in, SourceId source) {
  Patch patch{in.fixed<PartId>(), source, in.fixed<SurfaceKind>()};
  if (patch.kind == SurfaceKind::kSolid) patch.solidBounds = in.fixed<GridBox>();
  patch.points = in.array<GridPoint>();
  if (const auto offsets = in.array<glm::ivec3>(); !offsets.empty()) {
    const GridPoint origin = patch.points.at(0);
    patch.points.resize(offsets.size());
    for (std::size_t i = 0; i < offsets.size(); ++i) patch.points[i] = origin + GridPoint(offsets[i]);
  }
  patch.cut = in.array<std::uint8_t>();
  const auto triangles = in.array<SmallTriangle>();
  const auto colours = in.array<Colour>();
  patch.triangles.reserve(triangles.size());
  for (const auto& [points, normals] : triangles) {
    const Colour colour = colours[colours.size() > 1 ? patch.triangles.size() : 0];
    patch.triangles.push_back({{points[0], points[1], points[2]}, normals, colour});
  }
  return patch;
}

Bytes readAt(const File& file, std::uint64_t offsetBytes, std::uint64_t sizeBytes) {
  Bytes bytes(sizeBytes);
  file.read(offsetBytes, bytes);
  return bytes;
}

}  // namespace

EncodedObjects encodeObjects(std::span<const Object> objects) {
  ByteWriter out;
  std::vector<SpooledObject> records;
  for (const Object& object : objects) {
    SpooledObject record{.offsetBytes = out.bytes().size()};
    for (const Patch& patch : object) {
      encodePatch(patch, out);
      record.bounds.add(patch.bounds());
      record.triangles += patch.triangles.size();
    }
    record.sizeBytes = out.bytes().size() - record.offsetBytes;
    records.push_back(record);
  }
  return {out.bytes(), std::move(records)};
}

std::uint64_t SpoolWriter::append(std::span<const std::byte> bytes) {
  const std::uint64_t offsetBytes = flushedBytes_ + unflushed_.size();
  unflushed_.insert(unflushed_.end(), bytes.begin(), bytes.end());
  if (unflushed_.size() >= kFlushBytes) flush();
  return offsetBytes;
}

void SpoolWriter::flush() {
  file_.write(flushedBytes_, unflushed_);
  flushedBytes_ += unflushed_.size();
  unflushed_.clear();
}

void SpoolWriter::addObjects(const EncodedObjects& encoded) {
  const std::uint64_t offsetBytes = append(encoded.bytes);
  for (SpooledObject object : encoded.objects) {
    object.offsetBytes += offsetBytes;
    index_.objects.push_back(object);
  }
}

void SpoolWriter::addPartPage(const Chunk& page) {
  index_.partPages.push_back({page.key, append(page.bytes), page.bytes.size()});
}

void SpoolWriter::finish(std::uint64_t parts, std::uint64_t triangles, const Box& bounds) {
  ByteWriter out;
  out.fixed(parts);
  out.fixed(triangles);
  out.fixed(bounds);
  out.array(index_.objects);
  out.array(index_.partPages);
  out.fixed<std::uint64_t>(flushedBytes_ + unflushed_.size());
  append(out.bytes());
  flush();
}

SpoolIndex readSpoolIndex(const File& spool) {
  const std::uint64_t endBytes = spool.sizeBytes() - sizeof(std::uint64_t);
  const auto startBytes = ByteReader(readAt(spool, endBytes, sizeof(std::uint64_t))).fixed<std::uint64_t>();
  require(startBytes <= endBytes, "a file in the work folder was changed while packing");
  const Bytes bytes = readAt(spool, startBytes, endBytes - startBytes);
  ByteReader in(bytes);
  return {in.fixed<std::uint64_t>(), in.fixed<std::uint64_t>(), in.fixed<Box>(), in.array<SpooledObject>(),
          in.array<ChunkExtent>()};
}

Object readObject(const File& spool, const SpooledObject& object, SourceId source) {
  const Bytes bytes = readAt(spool, object.offsetBytes, object.sizeBytes);
  Object patches;
  for (ByteReader in(bytes); !in.atEnd();) patches.push_back(decodePatch(in, source));
  return patches;
}

}  // namespace gangway
