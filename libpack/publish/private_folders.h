#pragma once

#include "formats/store/manifest.h"

namespace gangway::packing {

/// The causes of omissions and of staleness quote the paths that an export refers to, and those tell of somebody's
/// machine. This leaves only the file's name of each that is absolute. False if there are none.
bool removePrivateFolders(Manifest& manifest);

}  // namespace gangway::packing
