#include "libidentity/add_evidence.h"

#include "libbase/file_error.h"
#include "libidentity/recogniser.h"

namespace gangway::identity {
namespace {

namespace fs = std::filesystem;

bool addTo(ViewsFile& views, Recogniser& recogniser) {
  bool any = false;
  const auto addToView = [&](SavedView& view) { any = recogniser.addEvidence(view) || any; };
  const auto addToSet = [&](SavedSet& set) { any = recogniser.addEvidence(refsIn(set)) || any; };
  for (SavedView& view : views.views) addToView(view);
  for (SavedSet& set : views.sets) addToSet(set);
  for (Former& former : views.history) {
    if (auto* view = std::get_if<SavedView>(&former.what)) addToView(*view);
    if (auto* set = std::get_if<SavedSet>(&former.what)) addToSet(*set);
  }
  return any;
}

}  // namespace

bool addEvidenceToViews(const Store& store, const fs::path& file) {
  // A first try without the lock leaves nothing behind if there is nothing to add, and does the reading that takes
  // time.
  Recogniser recogniser(store);
  if (ViewsFile views = readViews(file); !addTo(views, recogniser)) return false;
  std::error_code ignored;
  constexpr fs::perms kWrite = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
  if ((fs::status(file, ignored).permissions() & kWrite) == fs::perms::none)
    throw FileError(file, "it is read-only", "let it be written, so that it can be given evidence");
  bool added = false;
  amendViews(file, [&](ViewsFile& views) { return added = addTo(views, recogniser); });
  return added;
}

}  // namespace gangway::identity
