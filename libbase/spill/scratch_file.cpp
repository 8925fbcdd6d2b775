#include "libbase/spill/scratch_file.h"

#include <fmt/core.h>
#include <unistd.h>
#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "libbase/file_error.h"

namespace gangway::inline base {
namespace {

/// The folder may be one that others write to.
File createUnique(const std::filesystem::path& stem) {
  std::string name = stem.native() + "-XXXXXX";
  const int descriptor = ::mkstemp(name.data());
  if (descriptor < 0) {
    throw MachineError(stem.parent_path(),
                       fmt::format("cannot make a temporary file here: {}", std::generic_category().message(errno)),
                       "name a folder that can be written with --work");
  }
  ::close(descriptor);
  return File::createUnnamed(name);
}

}  // namespace

ScratchFile::Piece ScratchFile::append(std::span<const std::byte> bytes) {
  const Piece piece{sizeBytes(), bytes.size()};
  if (pending_.size() + bytes.size() > memoryBytes_) {
    file()->write(writtenBytes_, bytes);
    writtenBytes_ += bytes.size();
  } else if (!bytes.empty()) {
    pending_.insert(pending_.end(), bytes.begin(), bytes.end());
  }
  return piece;
}

void ScratchFile::rewind() {
  writtenBytes_ = 0;
  pending_.clear();
}

void ScratchFile::read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const {
  if (bytes.empty()) return;
  // With nothing pending, this does not look at the size, which another thread may be changing.
  if (pending_.empty() || offsetBytes < writtenBytes_) return file_->read(offsetBytes, bytes);
  std::ranges::copy(std::span(pending_).subspan(offsetBytes - writtenBytes_, bytes.size()), bytes.begin());
}

Bytes ScratchFile::read(const Piece& piece) const {
  Bytes bytes(piece.sizeBytes);
  read(piece.offsetBytes, bytes);
  return bytes;
}

std::shared_ptr<const File> ScratchFile::file() {
  if (!file_) file_ = std::make_shared<const File>(createUnique(stem_));
  if (!pending_.empty()) {
    file_->write(writtenBytes_, pending_);
    writtenBytes_ += pending_.size();
    pending_.clear();
  }
  return file_;
}

}  // namespace gangway::inline base
