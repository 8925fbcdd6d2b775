#include "libpack/diff/scratch.h"

#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "formats/file_error.h"

namespace gangway {
namespace {

File namelessFile(const std::filesystem::path& wanted) {
  const char* usual = std::getenv("TMPDIR");
  const std::filesystem::path folder = !wanted.empty() ? wanted : usual != nullptr ? usual : "/tmp";
  std::string name = folder / ".gangway-diff-XXXXXX";
  const int descriptor = ::mkstemp(name.data());
  if (descriptor < 0) {
    throw MachineError(folder, std::string("cannot make a temporary file here: ") + std::strerror(errno),
                       "name a folder that can be written with --work");
  }
  ::close(descriptor);
  return File::createUnnamed(name);
}

}  // namespace

std::uint64_t ScratchBytes::append(std::span<const std::byte> bytes) {
  const std::uint64_t offsetBytes = writtenBytes_ + pending_.size();
  if (pending_.size() + bytes.size() <= room_.memoryBytes) {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  } else {
    write(pending_);
    pending_.clear();
    write(bytes);
  }
  return offsetBytes;
}

void ScratchBytes::write(std::span<const std::byte> bytes) {
  if (!file_) file_ = namelessFile(room_.folder);
  file_->write(writtenBytes_, bytes);
  writtenBytes_ += bytes.size();
}

void ScratchBytes::read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const {
  if (offsetBytes < writtenBytes_) {
    file_->read(offsetBytes, bytes);
  } else {
    std::memcpy(bytes.data(), pending_.data() + (offsetBytes - writtenBytes_), bytes.size());
  }
}

}  // namespace gangway
