#pragma once

#include <optional>
#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/publish/publication.h"
#include "libpack/publish/web_viewer.h"

namespace gangway::packing {

/// The files that show a store in a browser, as docs/site-format.md describes them. It never changes, so any thread may
/// read it. Making one reads only the store's directory.
class Site {
 public:
  /// The only file whose contents can differ between two sites that both have it.
  static constexpr std::string_view kPage = "index.html";

  /// `store` must outlive it.
  Site(const Store& store, const Publication& publication, WebViewer viewer);

  /// Every file's path within the site, with kPage last. It reads the whole store, and throws FileError for damage.
  [[nodiscard]] std::vector<std::string> paths(const BuildProgress& progress) const;
  /// Absent unless `path` is exactly one of `paths`. It is never looked for on the disk. Throws FileError for damage.
  [[nodiscard]] std::optional<std::string> read(std::string_view path) const;

  /// For HTTP's Content-Type.
  [[nodiscard]] static std::string_view mediaTypeOf(std::string_view path);
  [[nodiscard]] static std::string pathOf(ChunkKey key);
  /// Absent unless it is the path of a chunk.
  [[nodiscard]] static std::optional<ChunkKey> keyIn(std::string_view path);

 private:
  const Store& store_;
  /// In order of key. They include the chunks that the viewer never reads.
  std::vector<ChunkExtent> extents_;
  /// All but the store's chunks.
  std::map<std::string, std::string, std::less<>> files_;
};

}  // namespace gangway::packing
