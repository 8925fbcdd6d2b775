#pragma once

#include <string>
#include <vector>

#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using CommandWords = std::vector<std::string>;

/// Every command that reads a store and ends by itself, as given to `Trial::run`.
[[nodiscard]] const std::vector<CommandWords>& storeCommands();

/// The bytes of a small store with several levels, two sources, a shared shape and a cell.
[[nodiscard]] const std::string& soundStore();

struct TrialResult : Outcome {
  /// The files in out/, and standard output unless it holds times.
  std::string product;
};

/// A folder with a store as model.gway, another as earlier.gway, cameras.json, and an empty folder out/.
class Trial : public TemporaryFolder {
 public:
  explicit Trial(const std::string& store = soundStore());

  /// Runs gangway in the folder with no display, behind `prefix`: variables, and then perhaps a program that runs it.
  [[nodiscard]] TrialResult run(const CommandWords& command, const CommandWords& prefix = {}) const;
};

/// What one of `storeCommands` makes of the sound store.
[[nodiscard]] const std::string& soundProduct(const CommandWords& command);

}  // namespace gangway
