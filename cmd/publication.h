#pragma once

#include "libpack/publish/publication.h"
#include "libquery/narrow/review_files.h"

namespace gangway::cmd {

/// Without deleted views, and without what is kept of BCF files. Throws FileError.
[[nodiscard]] query::ReviewFiles readReviewFiles(const Store& store);

[[nodiscard]] packing::Publication publicationOf(const Store& store, const query::ReviewFiles& files);

}  // namespace gangway::cmd
