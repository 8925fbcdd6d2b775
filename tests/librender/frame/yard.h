#pragma once

#include "formats/store/store.h"
#include "libbase/caller_executor.h"
#include "librender/frame/paged_tree.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway::render {

inline const std::filesystem::path& yardFile() {
  static const TemporaryFolder kFolder;
  static const std::filesystem::path kPath =
      (packScene(yardScene(1), kFolder / "yard.gway", {.clusterTriangles = 128}), kFolder / "yard.gway");
  return kPath;
}

/// The yard, to be paged with no GL and no threads.
struct PagedYard {
  explicit PagedYard(std::unique_ptr<ByteSource> source = openByteSource(yardFile())) : store(std::move(source)) {}

  [[nodiscard]] std::unique_ptr<PagedTree> makeTree(bool outOfView = false, std::uint64_t budgetBytes = 1 << 28) {
    return std::make_unique<PagedTree>(model(), Keeping{false, outOfView}, std::make_unique<MemoryKeeper>(),
                                       budgetBytes);
  }

  [[nodiscard]] ModelAccess model() { return {store, shading, executor}; }

  Store store;
  Shading shading{store.manifest()};
  CallerExecutor executor;
};

}  // namespace gangway::render
