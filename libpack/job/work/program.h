#pragma once

#include <cstdint>
#include <filesystem>

namespace gangway::packing {

/// The folder of the running program, where gangway-import lies too.
[[nodiscard]] std::filesystem::path programFolder();

/// Stands for all of our code that a store's bytes depend on, so that no version uses another's results.
[[nodiscard]] std::uint64_t hashOfProgram();

}  // namespace gangway::packing
