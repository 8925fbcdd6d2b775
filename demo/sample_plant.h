#pragma once

#include <string>
#include <vector>

namespace gangway::demo {

struct ExportFile {
  std::string name;
  std::string contents;
};

/// A process plant on a site of 200 by 134 m, as a GLB file for each discipline. It is the same every time.
[[nodiscard]] std::vector<ExportFile> exportSamplePlant();

}  // namespace gangway::demo
