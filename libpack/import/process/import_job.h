#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

#include "libpack/import/read_context.h"
#include "libpack/partition/spool_source.h"

// What gangway and its child, gangway-import, say to each other. The child's one argument is a folder. It finds its
// job there, and leaves its result and its spool there.

namespace gangway {

/// The child's end of a packet socket. It sends the number of triangles read so far, as a std::uint64_t. When the
/// other end closes, the parent is gone, and the child ends its own process group.
constexpr int kParentSocket = 3;
/// The child exits with this if it cannot read its job or write its result.
constexpr int kCannotReportStatus = 74;

/// What a project file says about a source.
struct Adjustment {
  /// These two also overrule glTF, whose unit and up axis are a convention that exporters break.
  std::optional<double> metresPerUnit;
  std::optional<UpAxis> up;
  /// Applied in the store's frame, after the source's own units and up axis.
  glm::dmat4 placement{1};
  std::optional<Colour> colour;
  /// Inherited by every part.
  Properties properties;
};

struct ImportJob {
  /// An absolute path. It may be gzipped.
  std::filesystem::path file;
  std::string name;
  ReadOptions read;
  Adjustment adjustment;
  BuildOptions build;
  int threads = 1;
};

struct ImportResult {
  enum class Kind : std::uint8_t {
    kRead,
    kUnreadable,
    /// The source is not to blame: the disk is full, for instance.
    kCannotWork,
  };

  Kind kind = Kind::kRead;
  /// Unless it was read. For kUnreadable it goes into the store, so it holds no absolute path.
  std::string cause;
  ReadLog log;
  SpoolSummary summary;
};

[[nodiscard]] inline std::filesystem::path spoolIn(const std::filesystem::path& folder) { return folder / "spool"; }
/// The child makes this, and the parent removes it.
[[nodiscard]] inline std::filesystem::path scratchIn(const std::filesystem::path& folder) { return folder / "scratch"; }

// Each throws FileError.
void writeJob(const std::filesystem::path& folder, const ImportJob& job);
[[nodiscard]] ImportJob readJob(const std::filesystem::path& folder);
void writeResult(const std::filesystem::path& folder, const ImportResult& result);
[[nodiscard]] ImportResult readResult(const std::filesystem::path& folder);

}  // namespace gangway
