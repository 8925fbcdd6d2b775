#include "librender/review/view_marks.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/file_error.h"
#include "librender/review/legend.h"
#include "librender/review/part_refs.h"
#include "librender/review/search.h"

namespace gangway {

SavedView withMarks(const PartIndex& index, SavedView view, const Marks& marks) {
  view.isolated = marks.isolating ? std::optional(refsOf(index, index.all() - marks.hidden)) : std::nullopt;
  view.hidden = marks.isolating ? PartRefs{} : refsOf(index, marks.hidden);
  view.ghosted = refsOf(index, marks.ghosted);
  view.selected = refsOf(index, marks.selected);
  view.scheme = marks.legend ? marks.legend->scheme : ColourScheme{};
  view.colours.clear();
  for (const Recolouring& entry : marks.colours) view.colours.push_back({entry.colour, refsOf(index, entry.parts)});
  for (Measurement& measurement : view.measurements) {
    for (PartRef& ref : measurement.parts) {
      if (const std::optional<Item> row = index.find(ref.id)) ref.path = index.pathOf(*row);
    }
  }
  return view;
}

SavedView withSections(SavedView view, const std::vector<glm::dvec4>& planes) {
  view.sections.planes.insert(view.sections.planes.end(), planes.begin(), planes.end());
  if (view.sections.all().size() <= kMaxSections) return view;
  throw std::runtime_error(
      fmt::format("with those of the view '{}', there are more than {} sections; give fewer", view.name, kMaxSections));
}

RestoredView restore(const PartIndex& index, const SavedView& view, const std::stop_token& stop) {
  RestoredView result;
  std::set<std::pair<std::string, PartId>> gone;
  const auto partsOf = [&](const PartRefs& refs) {
    throwIfStopped(stop);
    PartRefs missing;
    PartSet parts = resolve(index, refs, missing);
    for (const PartRef& ref : missing) gone.emplace(labelOf(ref), ref.id);
    return parts;
  };
  Marks& marks = result.marks;
  marks.ghost(partsOf(view.ghosted));
  if (view.isolated) marks.hide(index.all() - partsOf(*view.isolated));
  marks.hide(partsOf(view.hidden));
  marks.isolating = view.isolated.has_value();
  marks.selected = partsOf(view.selected);
  marks.legend = legendOf(index, view.scheme, stop);
  for (const ColouredParts& entry : view.colours) marks.recolour(partsOf(entry.parts), entry.colour);
  for (const Measurement& measurement : view.measurements) partsOf(measurement.parts);
  for (const auto& entry : gone) result.gone.push_back(entry.first);
  return result;
}

PartSet partsOf(const PartIndex& index, const SavedSet& set, std::vector<std::string>& gone,
                const std::stop_token& stop) {
  if (set.query) return search(index, *set.query, stop).parts;
  PartRefs missing;
  PartSet parts = resolve(index, set.parts, missing);
  for (const PartRef& ref : missing) gone.push_back(labelOf(ref));
  return parts;
}

const SavedView& viewNamed(const ViewsFile& views, const std::string& name, const std::filesystem::path& file) {
  if (const SavedView* view = views.findView(name)) return *view;
  if (!std::filesystem::exists(file)) throw FileError(file, "there is no such file", "save a view in `gangway view`");
  std::string names;
  for (const SavedView& view : views.views) names += fmt::format("{}'{}'", names.empty() ? "" : ", ", view.name);
  throw FileError(file, fmt::format("it has no view named '{}'", name),
                  names.empty() ? "save one in `gangway view`" : "name one of " + names);
}

}  // namespace gangway
