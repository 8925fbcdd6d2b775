#include "libpack/job/find/unpack_member.h"

#include <climits>

#include "libbase/file.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxNameBytes = 1024;

/// Only files and folders are ever made under `folder`, never links, so the name alone decides where it leads.
fs::path placeFor(const std::string& name, const fs::path& folder) {
  const fs::path relative = fs::path(name).lexically_normal();
  if (relative.is_absolute() || relative.empty() || *relative.begin() == "..") {
    throw ArchiveError("its name leads out of the archive", "make it again with relative names");
  }
  fs::path place = folder;
  for (const fs::path& step : relative) {
    if (step.native().size() > NAME_MAX || name.size() > kMaxNameBytes)
      throw ArchiveError("its name is too long", "rename it");
    if (fs::is_regular_file(place)) break;
    place /= step;
  }
  // A name such as "a/." is that of a folder.
  if (!place.has_filename() || fs::exists(place))
    throw ArchiveError("the archive has another file of its name", "rename one of them");
  return place;
}

}  // namespace

void unpackMember(const Archive& archive, const Archive::Member& member, const fs::path& folder,
                  const std::function<void()>& onPiece) {
  const fs::path target = placeFor(member.name, folder);
  fs::create_directories(target.parent_path());
  const File output = File::create(target);
  std::uint64_t writtenBytes = 0;
  try {
    archive.stream(member, [&](std::span<const std::byte> piece) {
      output.write(writtenBytes, piece);
      writtenBytes += piece.size();
      onPiece();
    });
  } catch (const ArchiveError&) {
    fs::remove(target);
    throw;
  }
}

}  // namespace gangway::packing
