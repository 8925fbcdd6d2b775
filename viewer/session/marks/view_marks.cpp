#include "viewer/session/marks/view_marks.h"

#include <fmt/core.h>

#include <algorithm>

#include "libbase/file_error.h"
#include "libbase/wording.h"
#include "libidentity/recogniser.h"
#include "libquery/parts/search.h"
#include "libquery/probe/measure_again.h"
#include "viewer/session/marks/legend.h"

namespace gangway::viewer::inline session {

SavedView withMarks(const query::PartIndex& index, SavedView view, const Marks& marks) {
  view.isolated = marks.isolating ? std::optional(query::refsOf(index, index.all() - marks.hidden)) : std::nullopt;
  view.hidden = marks.isolating ? PartRefs{} : query::refsOf(index, marks.hidden);
  view.ghosted = query::refsOf(index, marks.ghosted);
  view.selected = query::refsOf(index, marks.selected);
  view.scheme = marks.legend ? marks.legend->scheme : ColourScheme{};
  view.colours.clear();
  for (const Recolouring& entry : marks.colours)
    view.colours.push_back({entry.colour, query::refsOf(index, entry.parts)});
  for (Measurement& measurement : view.measurements) {
    for (PartRef& ref : measurement.parts) {
      if (const std::optional<query::Item> row = ref.evidence ? std::nullopt : index.find(ref.id))
        ref.path = index.pathOf(*row);
    }
  }
  index.recogniser().addEvidence(view);
  return view;
}

SavedView withSections(SavedView view, const std::vector<glm::dvec4>& planes) {
  view.sections.planes.insert(view.sections.planes.end(), planes.begin(), planes.end());
  if (view.sections.all().size() <= kMaxSections) return view;
  throw std::runtime_error(
      fmt::format("with those of the view '{}', there are more than {} sections; give fewer", view.name, kMaxSections));
}

std::size_t RestoredView::outdated() const { return std::ranges::count(measurements, true, &Measurement::outdated); }

std::string RestoredView::caveats() const {
  std::string parts = gone.empty() ? "" : inWords();
  if (outdated() == 0) return parts;
  return fmt::format("{}{}{} outdated", parts, parts.empty() ? "" : "; ",
                     counted(outdated(), "measurement is", "measurements are"));
}

RestoredView restore(const query::PartIndex& index, const SavedView& saved, const std::stop_token& stop) {
  SavedView view = saved;
  const query::RefFinder finder(index, refsIn(view));
  RestoredView result{finder.missing()};
  const auto partsOf = [&](const PartRefs& refs) {
    throwIfStopped(stop);
    return finder.partsOf(refs);
  };
  Marks& marks = result.marks;
  marks.ghost(partsOf(view.ghosted));
  if (view.isolated) marks.hide(index.all() - partsOf(*view.isolated));
  marks.hide(partsOf(view.hidden));
  marks.isolating = view.isolated.has_value();
  marks.selected = partsOf(view.selected);
  marks.legend = legendOf(index, view.scheme, stop);
  for (const ColouredParts& entry : view.colours) marks.recolour(partsOf(entry.parts), entry.colour);
  result.measurements = query::measureAgain(index, finder, view.measurements, stop);
  return result;
}

query::PartSet partsOf(const query::PartIndex& index, const SavedSet& set, query::Missing& missing,
                       const std::stop_token& stop) {
  if (set.query) return query::search(index, *set.query, stop).parts;
  SavedSet own = set;
  const query::RefFinder finder(index, refsIn(own));
  missing = finder.missing();
  return finder.partsOf(own.parts);
}

const SavedView& viewNamed(const ViewsFile& views, const std::string& name, const std::filesystem::path& file) {
  if (const SavedView* view = views.findView(name)) return *view;
  if (!std::filesystem::exists(file)) throw FileError(file, "there is no such file", "save a view in `gangway view`");
  std::string names;
  for (const SavedView& view : views.views) names += fmt::format("{}'{}'", names.empty() ? "" : ", ", view.name);
  throw FileError(file, fmt::format("it has no view named '{}'", name),
                  names.empty() ? "save one in `gangway view`" : "name one of " + names);
}

}  // namespace gangway::viewer::inline session
