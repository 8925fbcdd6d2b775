#include "cmd/publication.h"

#include "formats/documents/views_json.h"
#include "formats/store/store.h"
#include "libquery/clash/track/clash_file.h"

namespace gangway::cmd {

query::ReviewFiles readReviewFiles(const Store& store) {
  ViewsFile saved = readViews(viewsFileOf(store.path()));
  query::ReviewFiles files{.views = {std::move(saved.views), std::move(saved.sets)},
                           .tables = readJoinedTables(store.path()),
                           .staleDates = readStaleDates(store)};
  for (SavedView& view : files.views.views) view.bcf.reset();
  if (const std::filesystem::path tracked = query::clashFileOf(store.path()); std::filesystem::exists(tracked)) {
    query::TrackedRun run = query::lastRun(tracked);
    if (!run.when.empty())
      files.clashes = {std::move(run.clashes), std::move(run.untested), run.when, run.store != store.contentHash()};
  }
  return files;
}

packing::Publication publicationOf(const Store& store, const query::ReviewFiles& files) {
  packing::Publication publication{.name = store.path().filename(), .staleDates = files.staleDates};
  if (files.views != ViewsFile()) publication.views = printViews(files.views);
  if (files.clashes) publication.clashes = query::encodeClashList(*files.clashes);
  for (const auto& [name, table] : files.tables) publication.tables[name] = printJoinedTable(table);
  return publication;
}

}  // namespace gangway::cmd
