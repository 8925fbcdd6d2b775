#pragma once

#include "formats/documents/joined_table.h"
#include "formats/documents/saved_view.h"
#include "formats/store/stale_dates.h"
#include "libquery/clash/clash_list.h"

namespace gangway::query {

/// What a visitor sees of the files beside a store.
struct ReviewFiles {
  ViewsFile views;
  /// The last tracked run.
  std::optional<ClashList> clashes;
  std::map<std::string, JoinedTable> tables;
  StaleDates staleDates;
};

}  // namespace gangway::query
