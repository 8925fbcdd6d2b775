#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "libbase/geometry/camera.h"
#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

/// An avenue of pipes along X that is far over a small budget, with a red wall at its far end and open sky above.
struct Hall {
  static constexpr int kBudget = 24000;

  /// It is packed with its cameras' path beside it, and has no cells.
  explicit Hall(const glm::dvec3& corner = {0, 0, 0});
  /// Runs `gangway cells` along the path, quickly. It makes no checks.
  Outcome addCells(const std::vector<std::string>& more = {}) const;  // NOLINT(modernize-use-nodiscard)

  TemporaryFolder folder;
  std::filesystem::path store = folder / "hall.gway";
  std::filesystem::path path = folder / "walk.json";
  std::vector<Camera> cameras;
};

/// Far from the origin, with cells. It is made once.
[[nodiscard]] const Hall& hallWithCells();

}  // namespace gangway
