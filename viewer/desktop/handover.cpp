#include "viewer/desktop/handover.h"

namespace gangway::viewer::desktop {
namespace {

/// Two stores round a part's bounds differently, by less than this.
constexpr double kSamePlaceMetres = 1e-3;

bool samePlace(const Box& a, const Box& b) {
  if (a.empty() || b.empty()) return a.empty() == b.empty();
  return a.grown(kSamePlaceMetres).contains(b) && b.grown(kSamePlaceMetres).contains(a);
}

}  // namespace

Handover::Handover(ReviewSession& from, const Camera& camera) {
  from.capture(camera, [answers = answers_](const SavedView& view) { answers->captured = view; });
}

bool Handover::gathered(ReviewSession& from) {
  if (!answers_->captured && !remembered_ && !from.busy()) remembered_ = remember(from);
  return answers_->captured || remembered_;
}

Handover::Remembered Handover::remember(ReviewSession& from) {
  Remembered kept{{.sections = from.sections(), .measurements = from.measurements()}};
  const query::PartIndex* index = from.index();
  if (index == nullptr) return kept;
  const auto known = [index](const query::PartSet& set) {
    Parts parts;
    set.forEach([&](query::Item part) { parts.push_back({index->idOf(part), index->boundsOf(part)}); });
    return parts;
  };
  const Marks& marks = from.marks();
  kept.isolating = marks.isolating;
  kept.hidden = known(marks.isolating ? index->all() - marks.hidden : marks.hidden);
  kept.ghosted = known(marks.ghosted);
  kept.selected = known(marks.selected);
  for (const Recolouring& entry : marks.colours) kept.colours.emplace_back(entry.colour, known(entry.parts));
  if (marks.legend) kept.view.scheme = marks.legend->scheme;
  return kept;
}

void Handover::give(ReviewSession& to, std::uint64_t fromHash, std::uint64_t toHash) {
  if (const std::optional<SavedView>& view = answers_->captured) {
    // The first picture need not wait for the parts to be cut as the last one was.
    to.setSections(view->sections);
    to.apply(*view, [answers = answers_](const SavedView& /*view*/) { answers->applied = true; });
  } else if (remembered_) {
    for (Measurement& measurement : remembered_->view.measurements) {
      if (fromHash == toHash) break;
      // Their ids alone might now name other parts.
      measurement.parts.clear();
      measurement.modelHash = measurement.modelHash.value_or(fromHash);
      measurement.outdated = true;
    }
    to.setSections(remembered_->view.sections);
    to.measurements() = remembered_->view.measurements;
  }
}

query::PartSet Handover::find(const query::PartIndex& index, const Parts& parts) {
  query::PartSet found;
  std::size_t source = 0;
  for (const Known& part : parts) {
    const std::optional<query::Item> row = index.find(part.id, source);
    if (row) source = index.sourceOf(*row);
    if (row && samePlace(index.boundsOf(*row), part.bounds)) {
      found.add(*row);
    } else {
      ++dropped_;
    }
  }
  return found;
}

bool Handover::delivered(ReviewSession& to) {
  const query::PartIndex* index = to.index();
  if (index == nullptr) return false;
  // A session that could not apply it has said why.
  if (!remembered_) return answers_->applied || !to.busy();
  const Remembered& kept = *remembered_;
  const query::PartSet hidden = find(*index, kept.hidden);
  kept.isolating ? to.isolate(hidden) : to.hide(hidden);
  to.ghost(find(*index, kept.ghosted));
  to.select(find(*index, kept.selected));
  to.colourBy(kept.view.scheme);
  for (const auto& [colour, parts] : kept.colours) to.recolour(find(*index, parts), colour);
  return true;
}

}  // namespace gangway::viewer::desktop
