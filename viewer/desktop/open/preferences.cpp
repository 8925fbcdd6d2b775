#include "viewer/desktop/open/preferences.h"

#include <fmt/core.h>
#include <fstream>

#include "libbase/file.h"
#include "libbase/file_error.h"

namespace gangway::viewer::desktop {

Preferences readPreferences(const std::filesystem::path& file) {
  constexpr int kMostSteps = 32;
  std::ifstream in(file);
  int unit = 0;
  int steps = 0;
  if (!(in >> unit >> steps) || unit < 0 || unit > static_cast<int>(LengthUnit::kFeet)) return {};
  return {static_cast<LengthUnit>(unit), steps >= -kMostSteps && steps <= kMostSteps ? steps : 0};
}

void writePreferences(const std::filesystem::path& file, const Preferences& preferences) {
  std::error_code ignored;
  std::filesystem::create_directories(file.parent_path(), ignored);
  try {
    writeFileAtomically(file, fmt::format("{} {}\n", static_cast<int>(preferences.unit), preferences.sizeSteps));
  } catch (const FileError&) {
    return;
  }
}

}  // namespace gangway::viewer::desktop
