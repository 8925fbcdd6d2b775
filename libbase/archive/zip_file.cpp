#include "libbase/archive/zip_file.h"

#include <archive.h>
#include <archive_entry.h>

#include <ctime>
#include <set>

#include "libbase/archive/member_names.h"
#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libbase/text/utf8_locale.h"

namespace gangway::inline base {
namespace {

constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;

Archive openZip(const std::filesystem::path& file) {
  require(File::openToRead(file).sizeBytes() > 0, "it is empty");
  try {
    return Archive(file);
  } catch (const ArchiveError&) {
    throw MalformedData("it is not a whole zip file");
  }
}

la_ssize_t appendTo(archive* /*writer*/, void* text, const void* bytes, std::size_t count) {
  try {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), count);
    return static_cast<la_ssize_t>(count);
  } catch (const std::bad_alloc&) {
    return ARCHIVE_FATAL;
  }
}

}  // namespace

ZipReader::ZipReader(const std::filesystem::path& file) : archive_(openZip(file)) {}

std::vector<std::string> ZipReader::names() const {
  std::set<std::string> all;
  for (const Archive::Member& member : archive_.members()) all.insert(plainMemberName(member.name));
  return {all.begin(), all.end()};
}

std::vector<std::string> ZipReader::namesAsWritten() const {
  std::set<std::string> all;
  for (const Archive::Member& member : archive_.members()) all.insert(member.name);
  return {all.begin(), all.end()};
}

std::optional<std::string> ZipReader::read(const std::string& name) {
  const Archive::Member* wanted = archive_.find(name);
  if (wanted == nullptr) return std::nullopt;
  // Entries come only in order, so the small ones on the way are kept for when they are asked for.
  constexpr std::uint64_t kMostKeptBytes = kMostBytes / 4;
  for (; passed_ < archive_.members().size() && archive_.members()[passed_].index <= wanted->index; ++passed_) {
    const Archive::Member& member = archive_.members()[passed_];
    if (&member == wanted || member.sizeBytes > kMostKeptBytes - keptBytes_) continue;
    keptBytes_ += member.sizeBytes;
    try {
      kept_.emplace(member.index, contentsOf(member));
    } catch (const ArchiveError&) {
      // It is a fault only if it is asked for.
    }
  }
  require(wanted->sizeBytes <= kMostBytes - readBytes_, "the file inflates to more than 1 GiB");
  readBytes_ += wanted->sizeBytes;
  auto kept = kept_.extract(wanted->index);
  if (kept.empty()) return contentsOf(*wanted);
  return std::move(kept.mapped());
}

std::string ZipReader::contentsOf(const Archive::Member& member) const {
  std::string contents;
  archive_.stream(member, [&](std::span<const std::byte> piece) {
    contents.append(reinterpret_cast<const char*>(piece.data()), piece.size());
  });
  return contents;
}

void writeZip(const std::filesystem::path& file, const std::vector<std::pair<std::string, std::string>>& entries) {
  const auto check = [&](bool done) {
    if (!done) throw MachineError(file, "the zip file cannot be made", "free some memory, or export less");
  };
  // libarchive marks names as UTF-8 only if the locale is.
  const Utf8Locale locale;
  std::string bytes;
  const std::unique_ptr<archive, int (*)(archive*)> writer(archive_write_new(), archive_write_free);
  check(writer && archive_write_set_format_zip(writer.get()) == ARCHIVE_OK &&
        archive_write_set_bytes_in_last_block(writer.get(), 1) == ARCHIVE_OK &&
        archive_write_open(writer.get(), &bytes, nullptr, appendTo, nullptr) == ARCHIVE_OK);
  for (const auto& [name, contents] : entries) {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(), archive_entry_free);
    check(entry != nullptr);
    const bool isFolder = name.ends_with('/');
    archive_entry_set_pathname(entry.get(), name.c_str());
    archive_entry_set_mode(entry.get(), isFolder ? AE_IFDIR | 0755 : AE_IFREG | 0644);
    archive_entry_set_mtime(entry.get(), std::time(nullptr), 0);
    archive_entry_set_size(entry.get(), isFolder ? 0 : std::ssize(contents));
    check(archive_write_header(writer.get(), entry.get()) >= ARCHIVE_WARN);
    check(isFolder || archive_write_data(writer.get(), contents.data(), contents.size()) == std::ssize(contents));
  }
  check(archive_write_close(writer.get()) == ARCHIVE_OK);
  writeFileAtomically(file, bytes);
}

}  // namespace gangway::inline base
