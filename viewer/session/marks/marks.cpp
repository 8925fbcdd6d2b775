#include "viewer/session/marks/marks.h"

#include <algorithm>

#include "formats/store/manifest.h"
#include "formats/store/store.h"
#include "libquery/looks/part_layout.h"
#include "libquery/looks/review.h"
#include "libquery/looks/shown_bounds.h"
#include "libquery/parts/review_request.h"
#include "libquery/parts/search.h"

namespace gangway::viewer::inline session {
namespace {

Visibility visibilityOf(const Marks& marks, query::Item part) {
  if (marks.hidden.has(part)) return Visibility::kHidden;
  return marks.ghosted.has(part) ? Visibility::kGhost : Visibility::kShown;
}

/// Numbers the looks of parts as they are first met.
class LookNumbers {
 public:
  LookNumbers(const query::PartIndex& index, const Marks& marks) : marks_(marks), colourOf_(index.size()) {
    const auto paint = [&](const query::PartSet& parts, Colour colour) {
      parts.forEach([&](query::Item part) { colourOf_[part] = static_cast<std::uint32_t>(colours_.size()); });
      colours_.emplace_back(colour);
    };
    if (marks.legend) {
      for (const LegendEntry& entry : marks.legend->entries) paint(entry.parts, entry.colour);
    }
    for (const Recolouring& entry : marks.colours) paint(entry.parts, entry.colour);
    numbers_.assign(colours_.size() * kKindsPerColour, -1);
  }

  std::uint16_t of(query::Item part, std::vector<Look>& looks) {
    const Visibility visibility = visibilityOf(marks_, part);
    const bool seen = visibility != Visibility::kHidden;
    const bool selected = seen && marks_.selected.has(part);
    const std::size_t colour = seen ? colourOf_[part] : 0;
    int& number = numbers_[colour * kKindsPerColour + static_cast<std::size_t>(visibility) * 2 + (selected ? 1 : 0)];
    if (number < 0) {
      require(looks.size() < BoxTree::kSeveral - 1, "parts are given too many different colours");
      number = static_cast<int>(looks.size());
      looks.push_back({visibility, selected, colours_[colour]});
    }
    return static_cast<std::uint16_t>(number);
  }

 private:
  static constexpr std::size_t kKindsPerColour = 6;

  const Marks& marks_;
  std::vector<std::optional<Colour>> colours_{std::nullopt};
  std::vector<std::uint32_t> colourOf_;
  std::vector<int> numbers_;
};

}  // namespace

void Marks::hide(const query::PartSet& parts) {
  hidden |= parts;
  ghosted -= parts;
}

void Marks::ghost(const query::PartSet& parts) {
  show(parts);
  ghosted |= parts;
}

void Marks::show(const query::PartSet& parts) {
  hidden -= parts;
  ghosted -= parts;
  isolating = isolating && !hidden.empty();
}

void Marks::isolate(const query::PartIndex& index, const query::PartSet& parts, Visibility rest) {
  const query::PartSet others = index.all() - parts;
  if (rest == Visibility::kHidden) {
    hidden = others;
  } else {
    hidden = isolating ? query::PartSet{} : hidden - parts;
  }
  ghosted = others - hidden;
  isolating = rest == Visibility::kHidden;
}

void Marks::recolour(const query::PartSet& parts, std::optional<Colour> colour) {
  if (colour) colour->alpha = Colour{}.alpha;
  const auto same = std::ranges::find(colours, colour, &Recolouring::colour);
  if (colour && same == colours.end()) colours.push_back({*colour});
  for (Recolouring& entry : colours) {
    if (entry.colour == colour) {
      entry.parts |= parts;
    } else {
      entry.parts -= parts;
    }
  }
  std::erase_if(colours, [](const Recolouring& entry) { return entry.parts.empty(); });
}

Look Marks::lookOf(query::Item part) const {
  Look look{visibilityOf(*this, part), selected.has(part)};
  const auto take = [&](const auto& entries) {
    for (const auto& entry : entries) {
      if (entry.parts.has(part)) look.colour = entry.colour;
    }
  };
  if (legend) take(legend->entries);
  take(colours);
  return look;
}

Marks withRequest(const query::PartIndex& index, Marks marks, const query::ReviewRequest& request,
                  std::vector<std::string>& unmatched, const std::stop_token& stop) {
  const auto partsOf = [&](const std::vector<std::string>& globs) {
    query::PartSet all;
    for (const std::string& glob : globs) {
      const query::PartSet parts = query::matching(index, glob, stop);
      if (parts.empty()) unmatched.push_back(glob);
      all |= parts;
    }
    return all;
  };
  marks.hide(partsOf(request.hide));
  if (!request.isolate.empty()) {
    marks.hide(index.all() - partsOf(request.isolate));
    marks.isolating = true;
  }
  marks.ghost(partsOf(request.ghost) - marks.hidden);
  return marks;
}

query::Review reviewOf(const query::PartIndex& index, const Marks& marks) {
  ReviewState state;
  LookNumbers numbers(index, marks);
  query::ShownBounds shown(index.store().manifest());
  for (std::size_t source = 0; source < index.sources().size(); ++source) {
    const query::PartLayout& layout = index.layoutOf(source);
    SourceLooks looks{sourceIdOf(std::string(index.nameOf(index.sources()[source]))), layout.idsHash()};
    std::uint32_t rank = 0;
    for (const query::Item part : index.rankedParts(source)) {
      const std::uint16_t look = numbers.of(part, state.looks);
      if (looks.runs.empty() || looks.runs.back().look != look) looks.runs.push_back({0, look});
      ++looks.runs.back().parts;
      if (!marks.hidden.has(part)) shown.add(layout.boundsOf(rank));
      ++rank;
    }
    const bool plain = looks.runs.empty() || (looks.runs.size() == 1 && state.looks[looks.runs[0].look] == Look{});
    if (!plain) state.sources.push_back(std::move(looks));
  }
  const query::Review review(index.layouts(), std::move(state));
  return marks.hidden.empty() ? review : review.withShownBounds(shown.box());
}

}  // namespace gangway::viewer::inline session
