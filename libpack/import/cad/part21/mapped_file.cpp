#include "libpack/import/cad/part21/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "libbase/file_error.h"
#include "libbase/text/decoding/text_decoder.h"

namespace gangway::packing {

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

std::string_view MappedFile::decode(const Decoder& decoder) {
  const std::string_view text = decodeText(bytes_, decoder, decoded_);
  if (!decoded_.empty()) release();
  return text;
}

}  // namespace gangway::packing
