#pragma once

#include <string>
#include <vector>

namespace gangway {

struct Outcome {
  /// The exit status, or 128 plus the signal that ended it.
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs a program from PATH to its end, with no shell and nothing on its standard input.
Outcome runProgram(std::vector<std::string> command);

/// The full path of the gangway program under test.
[[nodiscard]] std::string gangwayProgram();

/// Runs the gangway program with no display.
Outcome runGangway(std::vector<std::string> arguments);

}  // namespace gangway
