#include "formats/zip_file.h"

#include <fmt/core.h>
#include <zip.h>

#include "formats/bytes.h"
#include "formats/file.h"
#include "formats/file_error.h"

namespace gangway {
namespace {

constexpr std::uint64_t kMostBytes = std::uint64_t{1} << 30;

std::string plainName(std::string name) {
  for (char& letter : name) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
    if (letter == '\\') letter = '/';
  }
  return name.starts_with("./") ? name.substr(2) : name;
}

}  // namespace

ZipReader::ZipReader(const std::filesystem::path& file) : zip_(nullptr, zip_discard) {
  require(File::openToRead(file).sizeBytes() > 0, "it is empty");
  zip_.reset(zip_open(file.c_str(), ZIP_RDONLY, nullptr));
  require(zip_ != nullptr, "it is not a whole zip file");
  for (zip_int64_t index = 0; index < zip_get_num_entries(zip_.get(), 0); ++index) {
    if (const char* name = zip_get_name(zip_.get(), index, 0)) entries_[plainName(name)] = index;
  }
}

std::vector<std::string> ZipReader::names() const {
  std::vector<std::string> all;
  all.reserve(entries_.size());
  for (const auto& entry : entries_) all.push_back(entry.first);
  return all;
}

std::optional<std::string> ZipReader::read(const std::string& name) {
  const auto found = entries_.find(plainName(name));
  if (found == entries_.end()) return std::nullopt;
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(zip_fopen_index(zip_.get(), found->second, 0),
                                                                zip_fclose);
  if (!entry) throw MalformedData(fmt::format("it cannot be opened ({})", zip_strerror(zip_.get())));
  std::string contents;
  std::string piece(std::size_t{1} << 16, '\0');
  while (const zip_int64_t count = zip_fread(entry.get(), piece.data(), piece.size())) {
    if (count < 0) throw MalformedData(fmt::format("it is damaged ({})", zip_file_strerror(entry.get())));
    require((readBytes_ += count) <= kMostBytes, "the file inflates to more than 1 GiB");
    contents.append(piece, 0, count);
  }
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

}  // namespace gangway
