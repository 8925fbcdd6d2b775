#include "libbase/archive/zip_archive.h"

#include <zip.h>
#include <algorithm>

namespace gangway::inline base {
namespace {

constexpr std::uint64_t kPieceBytes = 1 << 17;

[[noreturn]] void fail(int code) {
  if (code == ZIP_ER_NOPASSWD || code == ZIP_ER_ENCRNOTSUPP) {
    throw ArchiveError("it is encrypted", "unpack it with its password, and pack what it holds");
  }
  if (code == ZIP_ER_COMPNOTSUPP) {
    throw ArchiveError("it is compressed by a method that gangway lacks, such as Deflate64", "unpack it yourself");
  }
  if (code == ZIP_ER_OPEN) throw ArchiveError("it cannot be opened", "check its permissions");
  throw ArchiveError("its zip data is damaged or cut short", "copy it again");
}

zip* openArchive(const std::filesystem::path& file) {
  int code = 0;
  zip* archive = zip_open(file.c_str(), ZIP_RDONLY, &code);
  if (archive == nullptr) fail(code);
  return archive;
}

}  // namespace

ZipArchive::ZipArchive(const std::filesystem::path& file) : zip_(openArchive(file), zip_discard) {
  const zip_int64_t count = zip_get_num_entries(zip_.get(), 0);
  for (zip_int64_t index = 0; index < count; ++index) {
    zip_stat_t status;
    if (zip_stat_index(zip_.get(), index, ZIP_FL_ENC_GUESS, &status) != 0) fail(ZIP_ER_INCONS);
    std::string name = status.name;
    std::ranges::replace(name, '\\', '/');
    if (name.ends_with('/')) continue;
    byPlainName_.emplace(plainName(name), members_.size());
    members_.push_back({status.index, std::move(name), status.size});
  }
}

std::string ZipArchive::plainName(std::string name) {
  for (char& letter : name) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    if (letter == '\\') letter = '/';
  }
  return name.starts_with("./") ? name.substr(2) : name;
}

const ZipArchive::Member* ZipArchive::find(const std::string& name) const {
  const auto [first, end] = byPlainName_.equal_range(plainName(name));
  if (first == end) return nullptr;
  const auto exact = std::find_if(first, end, [&](const auto& entry) { return members_[entry.second].name == name; });
  return &members_[(exact != end ? exact : first)->second];
}

void ZipArchive::stream(const Member& member, const std::function<void(std::span<const std::byte>)>& take) const {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> input(zip_fopen_index(zip_.get(), member.index, 0),
                                                                zip_fclose);
  if (!input) fail(zip_error_code_zip(zip_get_error(zip_.get())));
  Bytes piece(std::min(kPieceBytes - 1, member.sizeBytes) + 1);
  std::uint64_t doneBytes = 0;
  while (const zip_int64_t count = zip_fread(input.get(), piece.data(), piece.size())) {
    if (count < 0 || (doneBytes += count) > member.sizeBytes) fail(ZIP_ER_INCONS);
    take(std::span(piece).first(count));
  }
  if (doneBytes != member.sizeBytes) fail(ZIP_ER_INCONS);
}

}  // namespace gangway::inline base
