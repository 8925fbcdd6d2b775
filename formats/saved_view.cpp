#include "formats/saved_view.h"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

#include "formats/stamps.h"

namespace gangway {
namespace {

template <class Named>
const Named* findIn(const std::vector<Named>& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &Named::name);
  return found == list.end() ? nullptr : &*found;
}

template <class Named>
void putIn(std::vector<Named>& list, Named entry) {
  if (entry.name.empty()) throw std::runtime_error("a view or a set needs a name");
  const auto found = std::ranges::find(list, entry.name, &Named::name);
  (found == list.end() ? list.emplace_back() : *found) = std::move(entry);
}

}  // namespace

std::vector<glm::dvec4> Sections::all() const {
  std::vector<glm::dvec4> result;
  for (int axis = 0; box && axis < 3; ++axis) {
    result.emplace_back(0, 0, 0, -box->min[axis])[axis] = -1;
    result.emplace_back(0, 0, 0, box->max[axis])[axis] = 1;
  }
  result.insert(result.end(), planes.begin(), planes.end());
  return result;
}

const SavedView* ViewsFile::findView(const std::string& name) const { return findIn(views, name); }
const SavedSet* ViewsFile::findSet(const std::string& name) const { return findIn(sets, name); }
void ViewsFile::put(SavedView view) { putIn(views, std::move(view)); }
void ViewsFile::put(SavedSet set) { putIn(sets, std::move(set)); }

void stamp(SavedView& view) {
  const char* user = std::getenv("USER");
  view.guid = randomUuid();
  view.author = user != nullptr && *user != '\0' ? user : "gangway";
  view.created = timeNow();
}

std::filesystem::path viewsFileOf(const std::filesystem::path& store) { return store.string() + ".views.json"; }

}  // namespace gangway
