#pragma once

#include <filesystem>

#include "bench/scenes/part.h"

namespace gangway::bench {

enum class Layout {
  /// Parts of one shape and material share a mesh.
  kInstanced,
  /// Every part has a mesh of its own, already placed.
  kFlat,
};

/// The parts have Z up, and are all shifted by `origin`.
void writeGlb(const std::filesystem::path& file, const Discipline& discipline, glm::vec3 origin, Layout layout);

}  // namespace gangway::bench
