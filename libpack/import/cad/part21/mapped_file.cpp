#include "libpack/import/cad/part21/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "libbase/file_error.h"
#include "libpack/import/cad/part21/strings.h"

namespace gangway::packing {
namespace {

std::string fromUtf16(std::string_view bytes, bool bigEndian) {
  std::u32string units;
  units.reserve(bytes.size() / 2);
  for (std::size_t i = 0; i + 1 < bytes.size(); i += 2) {
    const auto high = static_cast<unsigned char>(bytes[bigEndian ? i : i + 1]);
    const auto low = static_cast<unsigned char>(bytes[bigEndian ? i + 1 : i]);
    units.push_back(static_cast<char32_t>(high << 8 | low));
  }
  return utf8FromUnits(units);
}

}  // namespace

MappedFile::MappedFile(const std::filesystem::path& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  struct stat status {};
  void* start = MAP_FAILED;
  if (descriptor >= 0 && fstat(descriptor, &status) == 0) {
    start = status.st_size == 0 ? nullptr : mmap(nullptr, status.st_size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  }
  const int error = errno;
  if (descriptor >= 0) close(descriptor);
  if (start == MAP_FAILED) {
    throw FileError(file, std::string("it cannot be read: ") + std::strerror(error), "check its path and permissions");
  }
  bytes_ = {static_cast<const char*>(start), static_cast<std::size_t>(status.st_size)};
}

MappedFile::~MappedFile() {
  if (!bytes_.empty()) munmap(const_cast<char*>(bytes_.data()), bytes_.size());
}

void MappedFile::release() const {
  if (!bytes_.empty()) madvise(const_cast<char*>(bytes_.data()), bytes_.size(), MADV_DONTNEED);
}

std::string_view MappedFile::text() const {
  if (bytes_.starts_with("\xEF\xBB\xBF")) return bytes_.substr(3);
  const bool marked = bytes_.starts_with("\xFF\xFE") || bytes_.starts_with("\xFE\xFF");
  // Without a mark, UTF-16 shows in the zero half of an ASCII letter.
  const bool unmarked = bytes_.size() >= 2 && (bytes_[0] == 0) != (bytes_[1] == 0);
  if (!marked && !unmarked) return bytes_;
  if (!transcoded_) transcoded_ = fromUtf16(bytes_.substr(marked ? 2 : 0), bytes_[0] == '\xFE' || bytes_[0] == 0);
  return *transcoded_;
}

}  // namespace gangway::packing
