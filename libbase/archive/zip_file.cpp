#include "libbase/archive/zip_file.h"

#include <fmt/core.h>
#include <zip.h>

#include <set>

#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"

namespace gangway::inline base {
namespace {

constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;

ZipArchive openZip(const std::filesystem::path& file) {
  require(File::openToRead(file).sizeBytes() > 0, "it is empty");
  try {
    return ZipArchive(file);
  } catch (const ArchiveError&) {
    throw MalformedData("it is not a whole zip file");
  }
}

}  // namespace

ZipReader::ZipReader(const std::filesystem::path& file) : archive_(openZip(file)) {}

std::vector<std::string> ZipReader::names() const {
  std::set<std::string> all;
  for (const ZipArchive::Member& member : archive_.members()) all.insert(ZipArchive::plainName(member.name));
  return {all.begin(), all.end()};
}

std::vector<std::string> ZipReader::namesAsWritten() const {
  std::set<std::string> all;
  for (const ZipArchive::Member& member : archive_.members()) all.insert(member.name);
  return {all.begin(), all.end()};
}

std::optional<std::string> ZipReader::read(const std::string& name) {
  const ZipArchive::Member* member = archive_.find(name);
  if (member == nullptr) return std::nullopt;
  require(member->sizeBytes <= kMostBytes - readBytes_, "the file inflates to more than 1 GiB");
  readBytes_ += member->sizeBytes;
  std::string contents;
  archive_.stream(*member, [&](std::span<const std::byte> piece) {
    contents.append(reinterpret_cast<const char*>(piece.data()), piece.size());
  });
  return contents;
}

void writeZip(const std::filesystem::path& file, const std::vector<std::pair<std::string, std::string>>& entries) {
  const auto check = [&](bool done) {
    if (!done) throw MachineError(file, "the zip file cannot be made", "free some memory, or export less");
  };
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(zip_source_buffer_create(nullptr, 0, 0, nullptr),
                                                                      zip_source_free);
  check(buffer != nullptr);
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr),
                                                   zip_discard);
  check(archive != nullptr);
  zip_source_keep(buffer.get());
  for (const auto& [name, contents] : entries) {
    if (name.ends_with('/')) {
      check(zip_dir_add(archive.get(), name.c_str(), ZIP_FL_ENC_UTF_8) >= 0);
      continue;
    }
    zip_source_t* source = zip_source_buffer(archive.get(), contents.data(), contents.size(), 0);
    const bool added = source != nullptr && zip_file_add(archive.get(), name.c_str(), source, ZIP_FL_ENC_UTF_8) >= 0;
    if (!added) zip_source_free(source);
    check(added);
  }
  check(zip_close(archive.get()) == 0);
  static_cast<void>(archive.release());

  zip_stat_t status;
  check(zip_source_stat(buffer.get(), &status) == 0 && zip_source_open(buffer.get()) == 0);
  std::string bytes(status.size, '\0');
  check(zip_source_read(buffer.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
  writeFileAtomically(file, bytes);
}

}  // namespace gangway::inline base
