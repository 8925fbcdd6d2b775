#pragma once

#include <filesystem>
#include <functional>

#include "libbase/archive/archive.h"

namespace gangway::packing {

/// Writes `member` as an ordinary file under `folder`, never outside it and never over another file.
/// `onPiece` is called as it goes, and may throw. Throws ArchiveError, having written nothing, or FileError.
void unpackMember(const Archive& archive, const Archive::Member& member, const std::filesystem::path& folder,
                  const std::function<void()>& onPiece);

}  // namespace gangway::packing
