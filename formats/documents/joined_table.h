#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "libbase/colour.h"

namespace gangway::inline formats {

/// A user's table, whose rows give more properties to the parts and groups that they name.
struct JoinedTable {
  /// The property that keys are looked for in. Empty for names and the usual identifiers.
  std::string on;
  std::vector<std::string> columns;
  /// By key, a value for each column, which may be empty.
  std::map<std::string, std::vector<std::string>> rows;
  /// By value.
  std::map<std::string, Colour> colours;
};

/// STORE.tables/NAME.json
[[nodiscard]] std::filesystem::path tableFileOf(const std::filesystem::path& store, const std::string& name);

/// Those beside a store, by name. Throws FileError.
[[nodiscard]] std::map<std::string, JoinedTable> readJoinedTables(const std::filesystem::path& store);
/// The text of its file.
[[nodiscard]] std::string printJoinedTable(const JoinedTable& table);
/// Atomically. Throws FileError.
void writeJoinedTable(const std::filesystem::path& file, const JoinedTable& table);

}  // namespace gangway::inline formats
