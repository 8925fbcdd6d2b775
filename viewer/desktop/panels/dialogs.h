#pragma once

#include <string>

#include "formats/store/stale_dates.h"
#include "viewer/desktop/panels/controls.h"

namespace gangway::inline formats {
struct Manifest;
}

namespace gangway::viewer::desktop {

class Opener;
struct OpenRequest;

/// As in "2 left out, 1 stale". Empty if the store has all of its sources as they are.
[[nodiscard]] std::string troubleWith(const Manifest& manifest);

// Each is shown while `open` is true, and clears it when the user closes it.

void showHelp(bool& open);
void showOmissions(bool& open, const Manifest& manifest, const StaleDates& dates);

/// Shown until the user closes it, which empties `message`.
void showFailure(std::string& message);
/// Shown while the opener is packing.
void showPacking(Opener& opener);

/// What the current ImGui window shows while no model is open. Returns the recent file that was chosen, or null.
[[nodiscard]] const OpenRequest* showWelcome(Controls& controls, const Opener& opener);

}  // namespace gangway::viewer::desktop
