#pragma once

#include <string>
#include <vector>

#include "formats/part.h"

namespace gangway {

/// A GLOB, as `--find`, `--hide` and `--isolate` take it.
///
/// It matches, in any letter case, the whole name or path of a part, or of anything above it: an ancestor, its source
/// or a folder. `*` crosses `/`. `KEY=GLOB` also matches a property. Brackets are both a set of letters and
/// themselves, since CAD names are full of them.
class PartPattern {
 public:
  explicit PartPattern(std::string text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool matches(const Part& part) const;

 private:
  class Glob {
   public:
    explicit Glob(const std::string& text);
    [[nodiscard]] bool matches(const std::string& text) const;

   private:
    std::vector<std::string> spellings_;
  };

  [[nodiscard]] bool matchesLineage(const Part& part) const;
  [[nodiscard]] bool matchesProperty(const Part& part) const;

  std::string text_;
  Glob whole_;
  Glob key_;
  Glob value_;
};

}  // namespace gangway
