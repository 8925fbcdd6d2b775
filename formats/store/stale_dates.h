#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace gangway::inline formats {

class Store;

/// Since when each of a store's stale sources has been so, as in 2024-05-17T09:30:00Z, by its name.
/// A store holds no times, so these lie in a file beside it.
using StaleDates = std::map<std::string, std::string>;

/// STORE.stale.json
[[nodiscard]] std::filesystem::path staleDatesFileOf(const std::filesystem::path& store);

/// Only of sources that are stale in `store`. It lacks those that the file does not give, as when the store was copied
/// without it.
[[nodiscard]] StaleDates readStaleDates(const Store& store);

/// With no dates, it removes the file. Throws FileError.
void writeStaleDates(const std::filesystem::path& store, const StaleDates& dates);

/// As in " since 2024-05-17 09:30 UTC", or nothing if the date is not known.
[[nodiscard]] std::string sinceWhen(const StaleDates& dates, const std::string& source);

}  // namespace gangway::inline formats
