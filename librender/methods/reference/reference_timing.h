#pragma once

namespace gangway::render::inline methods::reference {

/// What a frame found, if it was drawn from references.
struct ReferenceTiming {
  /// The pipes' own time for the newest, and how long ago its camera was chosen.
  double ms = 0;
  double ageMs = 0;
};

}  // namespace gangway::render::inline methods::reference
