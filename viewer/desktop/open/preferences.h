#pragma once

#include <filesystem>

#include "formats/documents/saved_view.h"

namespace gangway::viewer::desktop {

/// What the user chose last time.
struct Preferences {
  LengthUnit unit = LengthUnit::kMetres;
  /// As Gui::changeSize counts them.
  int sizeSteps = 0;

  bool operator==(const Preferences&) const = default;
};

/// The defaults, if the file is absent or damaged.
[[nodiscard]] Preferences readPreferences(const std::filesystem::path& file);
/// Does nothing if it cannot: a read-only home folder is no reason to trouble the user at each start.
void writePreferences(const std::filesystem::path& file, const Preferences& preferences);

}  // namespace gangway::viewer::desktop
