#pragma once

#include <cstddef>
#include <filesystem>

namespace gangway::query {

/// Where temporary data goes, and how much of it one holder may keep in memory.
struct ScratchRoom {
  /// As ScratchFile takes it.
  std::filesystem::path stem;
  std::size_t memoryBytes = 0;
};

}  // namespace gangway::query
