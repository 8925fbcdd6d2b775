#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "formats/store/node.h"

namespace gangway::inline formats {

constexpr std::uint32_t kFormatVersion = 2;

/// The first bytes of a store.
struct StoreHeader {
  static constexpr std::array<char, 8> kMagic{'G', 'A', 'N', 'G', 'W', 'A', 'Y', '\n'};

  std::array<char, 8> magic = kMagic;
  std::uint64_t version = kFormatVersion;
  /// The manifest is the last chunk, so this also gives the file's length.
  ChunkExtent manifest;
  std::uint64_t checksum = 0;

  /// What `checksum` should be.
  [[nodiscard]] std::uint64_t hash() const;
};

struct SourceRecord {
  std::string name;
  std::string format;
  Properties facts;
  std::uint64_t parts = 0;
  std::uint64_t triangles = 0;
  /// The pages of its part table, in order.
  std::vector<ChunkKey> partPages;
  /// It could not be read this time, for that cause, and is as an earlier pack had it.
  bool stale = false;
  std::string staleCause;
  /// The names of the files that it takes in, which are therefore not sources of their own.
  std::vector<std::string> includes;
};

[[nodiscard]] SourceId sourceIdOf(const std::string& name);

/// Leads to a store's viewpoint cells. formats/store/cell.h has the rest.
struct CellsLink {
  /// The Store::geometryHash that they were made for. With any other they are stale.
  std::uint64_t geometryHash = 0;
  ChunkKey index = 0;
  std::uint64_t count = 0;
  /// The most that a frame from a cell may draw.
  std::uint64_t budgetTriangles = 0;
  /// What their chunks add to the file.
  std::uint64_t storedBytes = 0;
};

/// What a store holds. It is all that opening a store reads.
struct Manifest {
  double toleranceMetres = 0;
  /// The most triangles in a leaf.
  std::uint32_t clusterTriangles = 0;
  /// Of the source's triangles, in metres.
  Box bounds;
  /// A chunk with the one root node. Absent if there is nothing to draw.
  std::optional<NodesLink> root;
  /// These two count each chunk once, however often it is placed, and every level together.
  std::uint64_t nodes = 0;
  std::uint64_t storedTriangles = 0;
  std::vector<SourceRecord> sources;
  std::vector<Omission> omitted;
  std::optional<CellsLink> cells;
  /// The bounds without the few parts that lie far from all the rest. Absent if there are none.
  std::optional<Box> bulk;

  /// What a view of the whole model should frame.
  [[nodiscard]] const Box& bulkBounds() const { return bulk ? *bulk : bounds; }
  [[nodiscard]] std::uint64_t parts() const;
  /// The sources' triangles as placed, degenerate ones included.
  [[nodiscard]] std::uint64_t triangles() const;
};

/// A chunk that lists the extents of other chunks, in order of key.
struct DirectoryPage {
  ChunkKey firstKey = 0;
  ChunkExtent extent;
};

void encodeManifest(const Manifest& manifest, ByteWriter& out);
/// Throws MalformedData.
[[nodiscard]] Manifest decodeManifest(ByteReader& in);

}  // namespace gangway::inline formats
