#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace gangway::query {

/// Finds which of some texts have a secret in them, as whole words in any letter case. Secrets stream past, so there
/// may be any number.
class Mentions {
 public:
  explicit Mentions(const std::vector<std::string>& texts);
  Mentions(const Mentions&) = delete;
  Mentions& operator=(const Mentions&) = delete;

  /// It is a secret, unless it is also cleared, before or after.
  void suspect(std::string_view words);
  void clear(std::string_view words);

  /// For each text.
  [[nodiscard]] std::vector<bool> found() const;

 private:
  /// The rest of a text, from the start of a word.
  struct Tail {
    std::string_view words;
    std::size_t text = 0;
  };
  struct Verdict {
    std::vector<std::size_t> texts;
    bool cleared = false;
  };

  /// Null if no text begins a word with it.
  Verdict* verdictOn(std::string_view words);

  std::vector<std::string> texts_;
  /// In order of their words.
  std::vector<Tail> tails_;
  std::unordered_map<std::string, Verdict> verdicts_;
  std::string folded_;
};

}  // namespace gangway::query
