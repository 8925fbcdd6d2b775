#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "libbase/text/decoding/encodings.h"

namespace gangway::inline base {

/// Turns the names in one source into UTF-8. What is UTF-8 already stays, and the rest is read in one code page.
/// It notes what the user should be told of that. Copies share their notes, and any thread may use one.
class Decoder {
 public:
  /// `chosen` is a code page, or empty if the user chose none. `fallback` is then taken.
  explicit Decoder(const std::string& chosen = {}, std::string_view fallback = kDefaultEncoding)
      : encoding_(chosen.empty() ? fallback : chosen), isAssumed_(chosen.empty()) {}

  /// For a file that names its own code page. A name that is not known changes nothing.
  [[nodiscard]] Decoder declared(std::string_view encoding) const;
  /// For one file. A short name in a code page may pass for UTF-8, so unless the whole file does, none of it is taken
  /// for that. `isUtf8Throughout` is called only if it matters.
  [[nodiscard]] Decoder forFile(const std::function<bool()>& isUtf8Throughout) const;
  /// The same, but with notes of its own: for text that may turn out to be no part of the source.
  [[nodiscard]] Decoder aside() const;

  [[nodiscard]] std::string decode(std::string_view bytes) const;

  [[nodiscard]] const std::string& encoding() const { return encoding_; }
  /// Neither the user nor the file gave the code page.
  [[nodiscard]] bool isAssumed() const { return isAssumed_; }
  /// Whether any text has needed a code page.
  [[nodiscard]] bool usedCodePage() const { return notes_->usedCodePage; }
  /// If a code page had to be assumed, or did not fit: a sentence that starts with `subject`, such as "its text".
  [[nodiscard]] std::optional<std::string> warning(std::string_view subject) const;

 private:
  struct Notes {
    std::atomic<bool> usedCodePage = false;
    std::atomic<bool> assumed = false;
    std::atomic<bool> misfit = false;
  };

  std::string encoding_;
  bool isAssumed_;
  bool isDeclared_ = false;
  bool keepsUtf8_ = true;
  std::shared_ptr<Notes> notes_ = std::make_shared<Notes>();
};

/// For a message, which must be UTF-8 whatever it quotes. Names go through their source's Decoder.
[[nodiscard]] inline std::string toUtf8(std::string_view bytes) { return Decoder().decode(bytes); }

}  // namespace gangway::inline base
