#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "libpack/import/text/line_reader.h"

namespace gangway::packing::obj {

/// Goes through the statements of an OBJ or MTL file: a keyword and what follows it, over as many lines as end in `\`.
class Statements {
 public:
  Statements(const std::filesystem::path& file, const Decoder& decoder) : lines_(file, decoder) {}

  /// Both are valid until the next call. A comment is a statement whose keyword starts with `#`.
  /// False at the end of the file.
  bool next(std::string_view& keyword, std::string_view& arguments) {
    do {
      arguments = std::exchange(waiting_, {});
      if (arguments.empty() && !lines_.next(arguments)) return false;
    } while (arguments.empty());
    if (arguments.back() == '\\' && arguments.front() != '#') arguments = joinLines(arguments);
    keyword = takeWord(arguments);
    skipSpaces(arguments);
    return true;
  }

  [[nodiscard]] const LineReader& lines() const { return lines_; }

 private:
  std::string_view joinLines(std::string_view line);

  LineReader lines_;
  std::string joined_;
  /// A line that has been read, and turned out to start a statement of its own.
  std::string_view waiting_;
};

/// Whether nothing but a comment is left. Removes leading spaces.
[[nodiscard]] inline bool isFinished(std::string_view& arguments) {
  skipSpaces(arguments);
  return arguments.empty() || arguments.front() == '#';
}

/// A name, without quotes or a comment after it. `Pipe #3` is a name; in `Pipe # hot`, a comment follows one.
[[nodiscard]] std::string nameIn(std::string_view arguments);

}  // namespace gangway::packing::obj
