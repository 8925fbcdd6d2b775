#pragma once

#include <string>
#include <string_view>

namespace gangway {

/// Reads one file's numbers, the same under any locale, as programs really write them: with a leading `+`, a Fortran
/// exponent (1.5D+02), Microsoft's NaN and infinity (-1.#IND00), or a decimal comma.
///
/// 1,500 could have a thousands separator, so it is taken only after a number that has a decimal comma beyond doubt.
class NumberParser {
 public:
  /// Removes the first word from `text` if it is a number. Otherwise it removes only the spaces before it.
  [[nodiscard]] bool take(std::string_view& text, double& number);

  [[nodiscard]] bool sawDecimalComma() const { return sawDecimalComma_; }

  /// Why `take` has just refused the first word of `text`, as the cause in a message.
  [[nodiscard]] static std::string whyRefused(std::string_view text);

 private:
  bool takeUnusual(std::string_view& text, double& number);

  bool sawDecimalComma_ = false;
};

}  // namespace gangway
