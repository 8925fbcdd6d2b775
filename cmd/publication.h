#pragma once

#include "formats/documents/joined_table.h"
#include "formats/documents/saved_view.h"
#include "libpack/publish/publication.h"
#include "libquery/clash/clash_list.h"

namespace gangway::cmd {

/// What a visitor may see of the files beside a store.
struct ReviewFiles {
  /// Without deleted views, and without what is kept of BCF files.
  ViewsFile views;
  /// The last tracked run.
  std::optional<query::ClashList> clashes;
  std::map<std::string, JoinedTable> tables;
  StaleDates staleDates;
};

/// Throws FileError.
[[nodiscard]] ReviewFiles readReviewFiles(const Store& store);

[[nodiscard]] packing::Publication publicationOf(const Store& store, const ReviewFiles& files);

}  // namespace gangway::cmd
