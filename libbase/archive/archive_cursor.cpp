#include "libbase/archive/archive_cursor.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>

#include "libbase/text/ascii.h"
#include "libbase/text/utf8_locale.h"

namespace gangway::inline base {
namespace {

constexpr std::size_t kCursorBufferBytes = 1 << 16;
constexpr la_int64_t kTarBlockBytes = 512;

}  // namespace

ArchiveCursor::ArchiveCursor(const std::filesystem::path& file, ArchiveKind kind,
                             std::function<void(std::uint64_t)> onInflated)
    : kind_(kind), onInflated_(std::move(onInflated)), reader_(archive_read_new(), archive_read_free) {
  if (!reader_) throw std::bad_alloc();
  // libarchive gives names in the locale's encoding.
  const Utf8Locale locale;
  if (kind != ArchiveKind::kTar) {
    // Read as a stream, a zip that is cut short between two members would pass for a whole one.
    kind == ArchiveKind::kZip ? archive_read_support_format_zip_seekable(reader_.get())
                              : archive_read_support_format_7zip(reader_.get());
    if (archive_read_open_filename(reader_.get(), file.c_str(), kCursorBufferBytes) != ARCHIVE_OK) fail();
    return;
  }
  tar_.emplace(file);
  inflated_.resize(kCursorBufferBytes);
  archive_read_support_format_tar(reader_.get());
  const auto supply = [](archive* /*reader*/, void* self, const void** bytes) -> la_ssize_t {
    auto& cursor = *static_cast<ArchiveCursor*>(self);
    try {
      *bytes = cursor.inflated_.data();
      return static_cast<la_ssize_t>(cursor.inflate());
    } catch (...) {
      cursor.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  if (archive_read_open(reader_.get(), this, nullptr, supply, nullptr) != ARCHIVE_OK) fail();
}

std::optional<ArchiveCursor::Entry> ArchiveCursor::next() {
  const Utf8Locale locale;
  archive_entry* entry = nullptr;
  const int status = archive_read_next_header(reader_.get(), &entry);
  if (status == ARCHIVE_EOF && tar_) {
    // A tar file ends with a block of zeros, and the checksum of its compression comes after that.
    if (archive_filter_bytes(reader_.get(), 0) < archive_read_header_position(reader_.get()) + kTarBlockBytes) fail();
    while (inflate() > 0) {
    }
  }
  if (status == ARCHIVE_EOF) return std::nullopt;
  if (status != ARCHIVE_OK && status != ARCHIVE_WARN) fail();
  ++entriesPassed_;
  const char* name = archive_entry_pathname(entry);
  return Entry{.name = name != nullptr ? std::optional<std::string>(name) : std::nullopt,
               .sizeBytes = static_cast<std::uint64_t>(archive_entry_size(entry)),
               .isFolder = archive_entry_filetype(entry) == AE_IFDIR,
               .isOrdinary = archive_entry_filetype(entry) == AE_IFREG && archive_entry_hardlink(entry) == nullptr,
               .isEncrypted = archive_entry_is_encrypted(entry) != 0};
}

std::size_t ArchiveCursor::read(std::span<std::byte> bytes) {
  const la_ssize_t count = archive_read_data(reader_.get(), bytes.data(), bytes.size());
  if (count < 0) fail();
  return count;
}

std::size_t ArchiveCursor::inflate() {
  const std::size_t count = tar_->read(inflated_);
  inflatedBytes_ += count;
  if (onInflated_) onInflated_(inflatedBytes_);
  return count;
}

void ArchiveCursor::fail() const {
  if (failure_) std::rethrow_exception(failure_);
  // libarchive has no codes for these.
  const char* words = archive_error_string(reader_.get());
  const std::string message = lowerCase(words != nullptr ? words : "");
  const auto mentions = [&](const char* word) { return message.find(word) != std::string::npos; };
  if (mentions("encrypted") || mentions("passphrase")) failAsEncrypted();
  if (mentions("compression method") || mentions("codec"))
    throw ArchiveError("it is compressed by a method that gangway lacks, such as Deflate64", "unpack it yourself");
  if (mentions("failed to open")) throw ArchiveError("it cannot be opened", "check its permissions");
  failAsDamaged(kind_);
}

void failAsDamaged(ArchiveKind kind) {
  const char* name = kind == ArchiveKind::kZip ? "zip" : kind == ArchiveKind::kTar ? "tar" : "7z";
  throw ArchiveError(fmt::format("its {} data is damaged or cut short", name), "copy it again");
}

void failAsEncrypted() { throw ArchiveError("it is encrypted", "unpack it with its password, and pack what it holds"); }

}  // namespace gangway::inline base
