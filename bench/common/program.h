#pragma once

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

namespace gangway::bench {

using Arguments = std::vector<std::string>;

/// The whole of a tool's `main`. What `run` throws is printed, and gives status 1.
inline int runProgram(int count, char** words, void (*run)(const Arguments&)) {
  try {
    run({words + 1, words + count});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s: %s\n", words[0], error.what());
    return 1;
  }
}

/// An argument that counts something, and so is 1 or more.
inline int countOf(const std::string& word) {
  const int count = std::atoi(word.c_str());
  if (count < 1 || std::to_string(count) != word) throw std::invalid_argument("'" + word + "' is not a count");
  return count;
}

}  // namespace gangway::bench
