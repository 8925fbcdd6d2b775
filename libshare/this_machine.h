#pragma once

#include <string>
#include <vector>

namespace gangway::sharing {

/// How others may reach this machine.
struct ThisMachine {
  /// In lower case: its name as it is, alone, in full, in each domain that it searches, and in `.local`.
  std::vector<std::string> names;
  /// The likeliest to work from elsewhere: its full name if that leads off loopback, or else one of its addresses.
  std::string likeliest;
};

/// It may ask the system's resolver.
[[nodiscard]] ThisMachine findThisMachine();

}  // namespace gangway::sharing
