#include "libpack/import/process/gunzip.h"

#include <set>

#include "libbase/archive/inflater.h"
#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libpack/import/process/source_format.h"
#include "libpack/import/process/unpack_limits.h"
#include "libpack/import/text/file_search.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr unsigned kBufferBytes = 1 << 18;

void gunzip(const fs::path& from, const fs::path& to) {
  const File output = File::create(to);
  std::string buffer(kBufferBytes, '\0');
  try {
    Inflater input(from);
    std::uint64_t writtenBytes = 0;
    for (std::size_t count = 0; (count = input.read(buffer)) > 0; writtenBytes += count) {
      // Held to what has been read so far, so that the refusal comes early.
      if (writtenBytes > maxUnpackedBytes(input.packedBytes()))
        throw FileError(from, kUnpacksTooLarge, kUnpackItYourself);
      output.write(writtenBytes, std::as_bytes(std::span(buffer).first(count)));
    }
  } catch (const ArchiveError& error) {
    throw FileError(from, error.what(), error.remedy);
  }
}

/// A batch of a thousand gzipped sources must not unpack, or link, all of them for each one.
void bringNeighbour(const fs::path& neighbour, const fs::path& plainSource) {
  static const std::set<std::string> kCompanions{".mtl", ".bin", ".att", ".txt"};
  const fs::path name = withoutGz(neighbour.filename());
  const fs::path target = plainSource.parent_path() / name;
  if (fs::exists(fs::symlink_status(target))) return;
  if (name == neighbour.filename()) {
    fs::create_symlink(neighbour, target);
  } else if (kCompanions.contains(extensionOf(name)) && name.stem() == plainSource.stem()) {
    SearchLog::watch(neighbour);
    gunzip(neighbour, target);
  }
}

}  // namespace

fs::path gunzipSource(const fs::path& file, const fs::path& folder) {
  fs::create_directory(folder);
  fs::path plain = folder / withoutGz(file.filename());
  gunzip(file, plain);
  // A web server may gzip what is gzipped already.
  for (int depth = 1; readHead(plain).isGzip(); ++depth) {
    if (depth == 2) throw FileError(file, "it is gzipped more than twice", kUnpackItYourself);
    const fs::path packed = folder.string() + ".gz";
    fs::rename(plain, packed);
    gunzip(packed, plain);
    if (fs::file_size(plain) > maxUnpackedBytes(fs::file_size(file)))
      throw FileError(file, kUnpacksTooLarge, kUnpackItYourself);
  }
  // In order, so that a plain file is preferred to its gzipped namesake.
  std::error_code unlisted;
  const std::set<fs::path> neighbours(fs::directory_iterator(file.parent_path(), unlisted), fs::directory_iterator());
  for (const fs::path& neighbour : neighbours) bringNeighbour(neighbour, plain);
  return plain;
}

}  // namespace gangway::packing
