#include "libpack/import/text/text_buffer.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <span>

#include "libbase/file_error.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kBlockBytes = 1 << 18;
constexpr std::size_t kMaxWindowBytes = 64 << 20;
constexpr std::size_t kZeroRunBytes = 128;

/// Starts readings of a stretch of a file.
auto readingsOf(const std::filesystem::path& path, std::uint64_t firstByte, std::uint64_t endByte) {
  return [=]() -> TextDecoder::Read {
    return [file = std::make_shared<File>(File::openToRead(path)), at = firstByte,
            endByte](std::span<char> bytes) mutable {
      bytes = bytes.first(std::min<std::uint64_t>(bytes.size(), endByte - at));
      file->read(at, std::as_writable_bytes(bytes));
      at += bytes.size();
      return bytes.size();
    };
  };
}

}  // namespace

TextBuffer::TextBuffer(const std::filesystem::path& file, const Decoder& decoder, std::uint64_t offsetBytes,
                       std::uint64_t sizeBytes)
    : file_(File::openToRead(file)),
      nextByte_(std::min(offsetBytes, file_.sizeBytes())),
      endByte_(nextByte_ + std::min(sizeBytes, file_.sizeBytes() - nextByte_)),
      decoder_(decoder),
      stream_(decoder, readingsOf(file, nextByte_, endByte_)) {}

bool TextBuffer::extend() {
  if (nextByte_ == endByte_) return false;
  text_.erase(0, consumed_);
  consumed_ = 0;
  const std::size_t kept = text_.size();
  if (kept >= kMaxWindowBytes) {
    throw FileError(path(), fmt::format("it has a line or a word of over {} MiB", kMaxWindowBytes >> 20),
                    "check that it is text, and export it again");
  }
  while (text_.size() == kept && nextByte_ < endByte_) {
    // Doubling keeps the work linear for callers that search a long line again from its start.
    const std::size_t count = std::min<std::uint64_t>(std::max(kBlockBytes, kept), endByte_ - nextByte_);
    text_.resize(kept + count);
    file_.read(nextByte_, std::as_writable_bytes(std::span(text_).last(count)));
    nextByte_ += count;
    stream_.decode(text_, kept, nextByte_ == endByte_);
  }
  if (stream_.endedInsideCharacter()) throw FileError(path(), "its text ends inside a character", "copy it again");
  if (text_.size() == kept) return false;
  // A download or a copy that stopped leaves zeros, which would otherwise pass for spaces.
  if (text_.find(std::string(kZeroRunBytes, 0), kept) != std::string::npos) {
    throw FileError(path(), "part of its text is filled with zero bytes", "copy or export it again");
  }
  unifyLineEnds(kept);
  return true;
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
