#include "libbase/text/decoding/decoder.h"

#include <fmt/core.h>
#include <utf8.h>

namespace gangway::inline base {

Decoder Decoder::declared(std::string_view encoding) const {
  // What claims to be UTF-8 and is not has declared nothing.
  if (!isCodePage(encoding) || isSameEncoding(encoding, "UTF-8")) return *this;
  Decoder decoder = *this;
  decoder.encoding_ = encoding;
  decoder.isAssumed_ = false;
  decoder.isDeclared_ = true;
  return decoder;
}

Decoder Decoder::forFile(const std::function<bool()>& isUtf8Throughout) const {
  Decoder decoder = *this;
  // Western text hardly ever passes for UTF-8, and files that mix the two are common.
  decoder.keepsUtf8_ = isAssumed_ || isSameEncoding(encoding_, kDefaultEncoding) || isUtf8Throughout();
  return decoder;
}

Decoder Decoder::aside() const {
  Decoder decoder = *this;
  decoder.notes_ = std::make_shared<Notes>();
  return decoder;
}

std::string Decoder::decode(std::string_view bytes) const {
  if (keepsUtf8_ && isUtf8(bytes)) return std::string(bytes);
  std::string text;
  const bool isSound = appendDecoded(encoding_, bytes, text).isSound;
  notes_->usedCodePage = true;
  if (isAssumed_) notes_->assumed = true;
  if (!isSound && !isDeclared_) notes_->misfit = true;
  // From UTF-8 itself, iconv lets through numbers that are beyond Unicode.
  return isUtf8(text) ? text : utf8::replace_invalid(text);
}

std::optional<std::string> Decoder::warning(std::string_view subject) const {
  if (notes_->assumed) {
    return fmt::format(
        "{} is not UTF-8, so it was read as {}; if names look wrong, give --encoding, such as cp1251 or shift-jis",
        subject, encoding_);
  }
  if (!notes_->misfit) return std::nullopt;
  return fmt::format("{} has bytes that mean nothing in {}; if names look wrong, give another --encoding", subject,
                     encoding_);
}

}  // namespace gangway::inline base
