#include "libpack/import/process/input_file.h"

#include <sys/stat.h>
#include <array>
#include <chrono>

#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libbase/spill/hashes.h"
#include "libpack/import/text/file_search.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t kSecond = 1'000'000'000;
/// The coarsest that file systems keep times to.
constexpr std::int64_t kTimeStepNanoseconds = 2 * kSecond;

std::uint64_t hashOfInput(const InputFile& input, const fs::path& sourceFolder,
                          const std::function<void(std::uint64_t)>& onRead) {
  return input.sizeBytes == 0 ? 0 : hashOfFile(sourceFolder / input.folder / input.foundName, onRead);
}

}  // namespace

std::int64_t nanosecondsSince1970() {
  return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
}

InputFile locateInput(const fs::path& sourceFolder, const fs::path& folder, const std::string& name,
                      const Decoder& decoder) {
  const fs::path found = findInAnyCase(sourceFolder / folder, name, decoder);
  InputFile input{.folder = folder, .name = name, .foundName = found.filename()};
  struct stat status {};
  if (::stat(found.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return input;
  input.sizeBytes = status.st_size;
  input.changedNanoseconds = status.st_ctim.tv_sec * kSecond + status.st_ctim.tv_nsec;
  if (nanosecondsSince1970() - input.changedNanoseconds < kTimeStepNanoseconds) return input;
  input.stamp =
      hashOnto(status.st_ino, std::array{input.changedNanoseconds, status.st_mtim.tv_sec, status.st_mtim.tv_nsec});
  return input;
}

InputFile describeInput(const fs::path& sourceFolder, const fs::path& folder, const std::string& name,
                        const Decoder& decoder, const std::function<void(std::uint64_t)>& onRead) {
  const std::uint64_t hash = hashOfInput(locateInput(sourceFolder, folder, name, decoder), sourceFolder, onRead);
  // Found again, so that a change while it was hashed shows in its time.
  InputFile input = locateInput(sourceFolder, folder, name, decoder);
  input.contentHash = hash;
  return input;
}

bool isUnchanged(InputFile& input, const fs::path& sourceFolder, const Decoder& decoder,
                 const std::function<void(std::uint64_t)>& onRead) {
  const InputFile now = locateInput(sourceFolder, input.folder, input.name, decoder);
  if (now.foundName != input.foundName || now.sizeBytes != input.sizeBytes) return false;
  if (now.stamp != 0 && now.stamp == input.stamp) return true;
  try {
    if (hashOfInput(now, sourceFolder, onRead) != input.contentHash) return false;
  } catch (const FileError&) {
    return false;
  }
  input.stamp = now.stamp;
  return true;
}

std::uint64_t hashOfFile(const fs::path& path, const std::function<void(std::uint64_t)>& onRead) {
  constexpr std::uint64_t kPieceBytes = 1 << 18;
  const File file = File::openToRead(path);
  const std::uint64_t sizeBytes = file.sizeBytes();
  Bytes buffer(std::min(kPieceBytes, sizeBytes));
  std::uint64_t hash = 0;
  for (std::uint64_t at = 0; at < sizeBytes; at += kPieceBytes) {
    const std::span piece = std::span(buffer).first(std::min(kPieceBytes, sizeBytes - at));
    file.read(at, piece);
    hash = hashOf(piece, hash);
    if (onRead) onRead(piece.size());
  }
  return hash;
}

}  // namespace gangway::packing
