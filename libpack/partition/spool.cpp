#include "libpack/partition/spool.h"

#include "libpack/mesh/patch_codec.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kObjectsPerList = 4096;

}  // namespace

void EncodedObjects::add(SpooledObject record, const std::function<void(ByteWriter&)>& encode) {
  const std::size_t offsetBytes = bytes().size();
  encode(out_);
  const std::span piece = std::span(bytes()).subspan(offsetBytes);
  record.piece = {hashOf(piece), offsetBytes, piece.size()};
  records_.push_back(record);
}

void EncodedObjects::add(const Object& object) {
  SpooledObject record;
  for (const Patch& patch : object) {
    record.bounds.add(patch.bounds());
    record.triangles += patch.triangles.size();
  }
  add(record, [&](ByteWriter& out) {
    for (const Patch& patch : object) encodePatch(patch, out);
  });
}

void SpoolWriter::add(const EncodedObjects& objects) {
  const std::uint64_t offsetBytes = file_.append(objects.bytes());
  for (SpooledObject object : objects.records()) {
    object.piece.offsetBytes += offsetBytes;
    unlisted_.push_back(object);
    if (unlisted_.size() == kObjectsPerList) endList();
  }
}

bool SpoolWriter::add(const Chunk& chunk) {
  if (!keys_.insert(chunk.key).second) return false;
  index_.chunks.push_back(file_.append(chunk));
  return true;
}

void SpoolWriter::endList() {
  ByteWriter out;
  out.array(unlisted_);
  index_.objectLists.push_back(file_.append(Chunk{hashOf(out.bytes()), out.bytes()}));
  unlisted_.clear();
}

std::uint64_t SpoolWriter::finish(const Box& bounds) {
  endList();
  ByteWriter out;
  out.fixed(bounds);
  out.array(index_.objectLists);
  out.array(index_.chunks);
  return file_.finish(out.bytes());
}

SpoolIndex readSpoolIndex(const WorkFile& spool) {
  const Bytes bytes = spool.index();
  ByteReader in(bytes);
  return {in.fixed<Box>(), in.array<ChunkExtent>(), in.array<ChunkExtent>()};
}

void forEachObject(const WorkFile& spool, const SpoolIndex& index, const std::function<void(SpooledObject)>& visit) {
  for (const ChunkExtent& list : index.objectLists) {
    for (const SpooledObject& object : ByteReader(spool.read(list)).array<SpooledObject>()) visit(object);
  }
}

}  // namespace gangway::packing
