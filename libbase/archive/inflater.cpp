#include "libbase/archive/inflater.h"

#include <archive.h>
#include <fmt/core.h>
#include <zlib.h>

namespace gangway::inline base {
namespace {

constexpr unsigned kInflaterBufferBytes = 1 << 17;

[[noreturn]] void failToInflate(archive* reader) {
  const char* method = archive_filter_count(reader) > 1 ? archive_filter_name(reader, 0) : "compressed";
  throw ArchiveError(fmt::format("its {} data is damaged or cut short", method), "copy it again");
}

}  // namespace

Inflater::Inflater(const std::filesystem::path& file)
    : gzip_(gzopen(file.c_str(), "rbe"), gzclose), other_(nullptr, archive_read_free) {
  if (!gzip_) throw ArchiveError("it cannot be opened", "check its permissions");
  gzbuffer(gzip_.get(), kInflaterBufferBytes);
  std::error_code unknown;
  if (gzdirect(gzip_.get()) == 0 || std::filesystem::is_empty(file, unknown)) return;
  gzip_.reset();
  other_.reset(archive_read_new());
  if (!other_) throw std::bad_alloc();
  archive_read_support_filter_bzip2(other_.get());
  archive_read_support_filter_xz(other_.get());
  archive_read_support_filter_zstd(other_.get());
  archive_read_support_format_raw(other_.get());
  archive_entry* entry = nullptr;
  if (archive_read_open_filename(other_.get(), file.c_str(), kInflaterBufferBytes) != ARCHIVE_OK ||
      archive_read_next_header(other_.get(), &entry) != ARCHIVE_OK) {
    failToInflate(other_.get());
  }
}

std::size_t Inflater::read(std::span<char> bytes) {
  if (other_) {
    const la_ssize_t count = archive_read_data(other_.get(), bytes.data(), bytes.size());
    if (count < 0) failToInflate(other_.get());
    return count;
  }
  const std::size_t count = gzfread(bytes.data(), 1, bytes.size(), gzip_.get());
  int error = Z_OK;
  gzerror(gzip_.get(), &error);
  if (error == Z_OK) return count;
  throw ArchiveError(fmt::format("its gzip data is {}", error == Z_BUF_ERROR ? "cut short" : "damaged"),
                     "copy it again");
}

std::uint64_t Inflater::packedBytes() const {
  return other_ ? archive_filter_bytes(other_.get(), -1) : gzoffset(gzip_.get());
}

}  // namespace gangway::inline base
