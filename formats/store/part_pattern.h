#pragma once

#include <string>

#include "formats/store/part.h"
#include "libbase/text/glob.h"

namespace gangway::inline formats {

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

  // The steps of `matches`, for walking a tree: a part matches if any step down to it does.

  [[nodiscard]] bool matchesSource(const std::string& source) const;
  /// `path` ends in `name`, and `nameStart` is where.
  [[nodiscard]] bool matchesStep(const std::string& name, const std::string& path, std::size_t nameStart) const;
  [[nodiscard]] bool namesProperty() const { return text_.find('=') != std::string::npos; }
  [[nodiscard]] bool matchesProperty(const std::string& key, const std::string& value) const;

 private:
  std::string text_;
  Glob whole_;
  Glob key_;
  Glob value_;
};

}  // namespace gangway::inline formats
