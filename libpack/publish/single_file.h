#pragma once

#include "libpack/assemble/build_store.h"
#include "libpack/publish/publication.h"
#include "libpack/publish/publish_report.h"
#include "libpack/publish/web_viewer.h"

namespace gangway::packing {

/// A publication as one HTML file, which appears whole or not at all.
class SingleFile {
 public:
  /// What the common mail services take as an attachment.
  static constexpr std::uint64_t kMostBytes = 25'000'000;

  /// Throws FileError if the path cannot be written, or has a file that is neither empty nor such a publication.
  SingleFile(const std::filesystem::path& path, WebViewer viewer);

  /// Throws FileError if a store of that size would make the file too large.
  void checkRoomFor(std::uint64_t storeBytes) const;

  /// Leaves the store's cells out. Throws FileError.
  PublishReport publish(const Store& store, const Publication& publication, const BuildProgress& progress);

 private:
  void checkSize(std::uint64_t fileBytes) const;

  std::string page_;
  AtomicFile output_;
};

}  // namespace gangway::packing
