#include "libpack/import/text/text_buffer.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <iterator>
#include <span>

#include "libbase/file_error.h"

namespace gangway::packing {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kBlockBytes = 1 << 18;
constexpr std::size_t kMaxWindowBytes = 64 << 20;
constexpr std::size_t kZeroRunBytes = 128;

bool isLeadSurrogate(char16_t unit) { return (unit & 0xFC00) == 0xD800; }

}  // namespace

TextBuffer::TextBuffer(const std::filesystem::path& file, std::uint64_t offsetBytes, std::uint64_t sizeBytes)
    : file_(File::openToRead(file)),
      nextByte_(std::min(offsetBytes, file_.sizeBytes())),
      endByte_(nextByte_ + std::min(sizeBytes, file_.sizeBytes() - nextByte_)) {
  detectEncoding();
}

void TextBuffer::detectEncoding() {
  std::array<char, 4> bytes{};
  if (endByte_ - nextByte_ < bytes.size()) return;
  file_.read(nextByte_, std::as_writable_bytes(std::span(bytes)));
  const std::string_view start(bytes.data(), bytes.size());
  if (start == "\xFF\xFE\0\0"sv || start == "\0\0\xFE\xFF"sv) {
    throw FileError(path(), "it is UTF-32 text", "save it as UTF-8");
  }
  if (start.starts_with("\xEF\xBB\xBF")) {
    nextByte_ += 3;
  } else if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
    encoding_ = start[0] == '\xFF' ? Encoding::kUtf16Little : Encoding::kUtf16Big;
    nextByte_ += 2;
  } else if (start[0] != 0 && start[1] == 0 && start[2] != 0 && start[3] == 0) {
    // These formats all begin with ASCII, so UTF-16 shows even without a mark.
    encoding_ = Encoding::kUtf16Little;
  } else if (start[0] == 0 && start[1] != 0 && start[2] == 0 && start[3] != 0) {
    encoding_ = Encoding::kUtf16Big;
  }
}

bool TextBuffer::extend() {
  if (nextByte_ == endByte_) return false;
  text_.erase(0, consumed_);
  consumed_ = 0;
  const std::size_t kept = text_.size();
  if (kept >= kMaxWindowBytes) {
    throw FileError(path(), fmt::format("it has a line or a word of over {} MiB", kMaxWindowBytes >> 20),
                    "check that it is text, and export it again");
  }
  // Doubling keeps the work linear for callers that search a long line again from its start.
  const std::size_t count =
      std::min<std::uint64_t>(std::max(kBlockBytes, kept & ~std::size_t{1}), endByte_ - nextByte_);
  if (encoding_ == Encoding::kBytes) {
    appendBytes(count);
  } else {
    appendUtf16(count);
  }
  // A download or a copy that stopped leaves zeros, which would otherwise pass for spaces.
  if (text_.find(std::string(kZeroRunBytes, 0), kept) != std::string::npos) {
    throw FileError(path(), "part of its text is filled with zero bytes", "copy or export it again");
  }
  unifyLineEnds(kept);
  return true;
}

void TextBuffer::appendBytes(std::size_t count) {
  text_.resize(text_.size() + count);
  file_.read(nextByte_, std::as_writable_bytes(std::span(text_).last(count)));
  nextByte_ += count;
}

void TextBuffer::appendUtf16(std::size_t count) {
  if (count % 2 != 0) throw FileError(path(), "it is UTF-16 text that ends inside a character", "copy it again");
  std::u16string units(count / 2, 0);
  file_.read(nextByte_, std::as_writable_bytes(std::span(units)));
  if (encoding_ == Encoding::kUtf16Big) {
    for (char16_t& unit : units) unit = __builtin_bswap16(unit);
  }
  if (units.size() > 1 && isLeadSurrogate(units.back())) units.pop_back();
  try {
    utf8::utf16to8(units.begin(), units.end(), std::back_inserter(text_));
  } catch (const utf8::exception&) {
    throw FileError(path(), "it is UTF-16 text with a broken character", "save it as UTF-8");
  }
  nextByte_ += units.size() * 2;
}

void TextBuffer::unifyLineEnds(std::size_t from) {
  if (endedWithReturn_ && text_[from] == '\n') text_[from] = ' ';
  endedWithReturn_ = text_.back() == '\r';
  for (std::size_t at = text_.find('\r', from); at != std::string::npos; at = text_.find('\r', at + 1)) {
    text_[at] = '\n';
    if (at + 1 < text_.size() && text_[at + 1] == '\n') text_[at + 1] = ' ';
  }
}

}  // namespace gangway::packing
