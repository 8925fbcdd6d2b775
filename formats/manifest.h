#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "formats/node.h"

namespace gangway {

constexpr std::uint32_t kFormatVersion = 1;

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
};

[[nodiscard]] SourceId sourceIdOf(const std::string& name);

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

}  // namespace gangway
