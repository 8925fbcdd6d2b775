#include "libpack/job/zip_archive.h"

#include <zip.h>

#include <algorithm>
#include <climits>

#include "formats/bytes.h"
#include "formats/file.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kBufferBytes = 1 << 18;
constexpr std::size_t kMaxNameBytes = 1024;

[[noreturn]] void fail(int code) {
  if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP) {
    throw ArchiveError("it is encrypted; unpack it with its password, and pack what it holds");
  }
  if (code == ZIP_ER_COMPNOTSUPP) {
    throw ArchiveError("it is compressed by a method that gangway lacks, such as Deflate64; unpack it yourself");
  }
  if (code == ZIP_ER_OPEN) throw ArchiveError("it cannot be opened; check its permissions");
  throw ArchiveError("its zip data is damaged or cut short; copy it again");
}

zip* openArchive(const fs::path& file) {
  int code = 0;
  zip* archive = zip_open(file.c_str(), ZIP_RDONLY, &code);
  if (archive == nullptr) fail(code);
  return archive;
}

/// Only files and folders are ever made under `folder`, never links, so the name alone decides where it leads.
fs::path placeFor(const std::string& name, const fs::path& folder) {
  const fs::path relative = fs::path(name).lexically_normal();
  if (relative.is_absolute() || relative.empty() || *relative.begin() == "..") {
    throw ArchiveError("its name leads out of the archive; zip it again with relative names");
  }
  fs::path place = folder;
  for (const fs::path& step : relative) {
    if (step.native().size() > NAME_MAX || name.size() > kMaxNameBytes)
      throw ArchiveError("its name is too long; rename it");
    if (fs::is_regular_file(place)) break;
    place /= step;
  }
  if (fs::exists(place)) throw ArchiveError("the archive has another file of its name; rename one of them");
  return place;
}

}  // namespace

ZipArchive::ZipArchive(const fs::path& file) : archive_(openArchive(file), zip_discard) {
  const zip_int64_t count = zip_get_num_entries(archive_.get(), 0);
  for (zip_int64_t index = 0; index < count; ++index) {
    zip_stat_t status;
    if (zip_stat_index(archive_.get(), index, ZIP_FL_ENC_GUESS, &status) != 0) fail(ZIP_ER_INCONS);
    std::string name = status.name;
    std::ranges::replace(name, '\\', '/');
    if (!name.ends_with('/')) members_.push_back({status.index, std::move(name), status.size});
  }
}

void ZipArchive::extract(const Member& member, const fs::path& folder,
                         const std::function<void(std::uint64_t)>& onBytes) {
  const fs::path target = placeFor(member.name, folder);
  fs::create_directories(target.parent_path());
  try {
    copy(member, target, onBytes);
  } catch (const ArchiveError&) {
    fs::remove(target);
    throw;
  }
}

void ZipArchive::copy(const Member& member, const fs::path& target, const std::function<void(std::uint64_t)>& onBytes) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> input(zip_fopen_index(archive_.get(), member.index, 0),
                                                                zip_fclose);
  if (!input) fail(zip_error_code_zip(zip_get_error(archive_.get())));
  const File output = File::create(target);
  Bytes buffer(std::min<std::uint64_t>(kBufferBytes - 1, member.sizeBytes) + 1);
  std::uint64_t writtenBytes = 0;
  while (const zip_int64_t count = zip_fread(input.get(), buffer.data(), buffer.size())) {
    if (count < 0 || writtenBytes + count > member.sizeBytes) fail(ZIP_ER_INCONS);
    output.write(writtenBytes, std::span(buffer).first(count));
    writtenBytes += count;
    onBytes(count);
  }
  if (writtenBytes != member.sizeBytes) fail(ZIP_ER_INCONS);
}

}  // namespace gangway
