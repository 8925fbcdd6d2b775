#pragma once

#include <functional>
#include <unordered_set>

#include "formats/work/work_file.h"
#include "libpack/partition/objects.h"

namespace gangway::packing {

// A spool is the file that carries a source from its reader's process to the builder, or a store to `merge`.
// It holds objects, and chunks that are ready for the store.

struct SpooledObject {
  enum class Kind : std::uint32_t {
    kPatches,
    /// A finished node, whose descendants are among the spool's chunks.
    kSubtree,
  };

  GridBox bounds;
  ChunkExtent piece;
  /// In the leaves that it comes to.
  std::uint64_t triangles = 0;
  Kind kind = Kind::kPatches;
  /// Which of the builder's spools it is in.
  std::uint32_t spool = 0;
};

/// Objects that are ready to append, with offsets that count from the start of `bytes`.
class EncodedObjects {
 public:
  void add(const Object& object);
  /// `encode` writes the object's bytes.
  void add(SpooledObject record, const std::function<void(ByteWriter&)>& encode);

  [[nodiscard]] const Bytes& bytes() const { return out_.bytes(); }
  [[nodiscard]] const std::vector<SpooledObject>& records() const { return records_; }

 private:
  ByteWriter out_;
  std::vector<SpooledObject> records_;
};

struct SpoolIndex {
  /// Of the source's triangles, in metres.
  Box bounds;
  /// Pieces that are arrays of SpooledObject.
  std::vector<ChunkExtent> objectLists;
  std::vector<ChunkExtent> chunks;
};

class SpoolWriter {
 public:
  explicit SpoolWriter(const std::filesystem::path& path) : file_(path) {}

  void add(const EncodedObjects& objects);
  /// False if it has the chunk already.
  bool add(const Chunk& chunk);
  /// Returns a hash of all that the spool holds.
  std::uint64_t finish(const Box& bounds);

 private:
  void endList();

  WorkFileWriter file_;
  SpoolIndex index_;
  std::vector<SpooledObject> unlisted_;
  std::unordered_set<ChunkKey> keys_;
};

// Both throw DamagedWork.
[[nodiscard]] SpoolIndex readSpoolIndex(const WorkFile& spool);
void forEachObject(const WorkFile& spool, const SpoolIndex& index, const std::function<void(SpooledObject)>& visit);

}  // namespace gangway::packing
