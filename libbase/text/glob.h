#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace gangway::inline base {

/// A pattern with `*`, `?` and `[sets]`. It matches every text that `fold` makes equal to one that it matches, so
/// letter case does not count. `*` crosses `/`, `?` and a set stand for one character, and `\` is only itself.
class Glob {
 public:
  enum class Of : std::uint8_t {
    /// It matches a whole text. Brackets are both a set and themselves, since CAD names are full of them.
    kName,
    /// It matches a whole path, or a folder at its start.
    kPath,
  };

  explicit Glob(const std::string& text, Of subject = Of::kName);
  [[nodiscard]] bool matches(const std::string& text) const;

 private:
  std::string written_;
  /// For folded texts, with brackets as themselves. Absent if they can only be sets.
  std::optional<std::string> folded_;
  /// Folded text that every match holds. Looking for it is ten times quicker than matching.
  std::string needle_;
  int flags_;
};

}  // namespace gangway::inline base
