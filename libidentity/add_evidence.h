#pragma once

#include "formats/documents/saved_view.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::identity {

/// Gives evidence from `store` to the references in a views file that have none. Call it before that store is replaced.
/// If there is no such file or nothing to add, it writes nothing and returns false. Throws FileError if the file is
/// faulty, or has something to add and is read-only.
bool addEvidenceToViews(const Store& store, const std::filesystem::path& file);

}  // namespace gangway::identity
