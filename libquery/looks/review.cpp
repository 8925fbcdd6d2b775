#include "libquery/looks/review.h"

#include <algorithm>
#include <atomic>
#include <cassert>
#include <map>
#include <unordered_map>
#include <utility>

#include "formats/store/placement.h"
#include "formats/store/store.h"
#include "libquery/looks/part_layout.h"

namespace gangway::query {

struct Review::Looks {
  using Label = BoxTree::Label;
  static constexpr Label kPlain = 0;

  struct Source {
    /// Null if all its parts have the look `whole`.
    std::shared_ptr<const PartLayout> layout;
    Label whole = kPlain;
    BoxTree::Labels labels;
  };

  Looks(PartLayouts& layouts, ReviewState given);
  [[nodiscard]] static Source resolve(PartLayouts& layouts, const SourceLooks& source, std::span<const Label> labels);

  /// As BoxTree::find, over the parts of `source` that may lie in `bounds`.
  template <class Wanted, class Found>
  bool find(SourceId source, const Box& bounds, const Wanted& wanted, const Found& found) const {
    const auto entry = sources.find(source);
    if (entry == sources.end()) return !wanted(kPlain) || found(kPlain);
    const Source& looks = entry->second;
    if (!looks.layout) return !wanted(looks.whole) || found(looks.whole);
    return looks.layout->tree().find(looks.layout->local(bounds.grown(marginMetres)), looks.labels, wanted, found);
  }

  ReviewState state;
  std::uint64_t id;
  /// How far the grid can move a part out of its bounds: once in a shared shape's frame, and once as it is placed.
  double marginMetres;
  /// By label. No two are drawn alike, and the first is plain.
  std::vector<Look> palette{Look{}};
  std::unordered_map<SourceId, Source> sources;
  bool hasGhosts = false;
  bool plain = true;
};

Review::Looks::Looks(PartLayouts& layouts, ReviewState given)
    : state(std::move(given)), marginMetres(2 * layouts.store().manifest().toleranceMetres) {
  static std::atomic<std::uint64_t> made = 0;
  id = ++made;
  std::map<Look, Label> known{{Look{}, kPlain}};
  std::vector<Label> labels;
  for (Look look : state.looks) {
    if (look.visibility == Visibility::kHidden) look = {Visibility::kHidden};
    require(palette.size() < BoxTree::kSeveral, "there are too many looks");
    const auto [entry, added] = known.try_emplace(look, static_cast<Label>(palette.size()));
    if (added) palette.push_back(look);
    labels.push_back(entry->second);
  }
  for (const SourceLooks& source : state.sources) {
    require(!sources.contains(source.source), "a source has its looks twice");
    sources[source.source] = resolve(layouts, source, labels);
    for (const LookRun& run : source.runs) {
      hasGhosts |= state.looks[run.look].visibility == Visibility::kGhost;
      plain &= labels[run.look] == kPlain;
    }
  }
}

Review::Looks::Source Review::Looks::resolve(PartLayouts& layouts, const SourceLooks& source,
                                             std::span<const Label> labels) {
  assert(!source.runs.empty());
  if (source.runs.size() == 1) return {.whole = labels[source.runs.front().look]};
  constexpr const char* kOtherParts = "the review was made for other parts than this store has";
  std::shared_ptr<const PartLayout> layout = layouts.of(source.source);
  require(layout && layout->idsHash() == source.idsHash, kOtherParts);
  std::vector<Label> byRank;
  byRank.reserve(layout->size());
  for (const LookRun& run : source.runs) {
    require(run.parts <= layout->size() - byRank.size(), kOtherParts);
    byRank.insert(byRank.end(), run.parts, labels[run.look]);
  }
  require(byRank.size() == layout->size(), kOtherParts);
  return {.layout = layout, .labels = layout->tree().labelled(std::move(byRank))};
}

Review::Review(PartLayouts& layouts, ReviewState state)
    : sections_(std::exchange(state.sections, {})), shownBounds_(layouts.store().manifest().bulkBounds()) {
  assert(sections_.size() <= kMaxSections);
  looks_ = std::make_shared<const Looks>(layouts, std::move(state));
}

Review Review::withSections(std::span<const glm::dvec4> sections) const {
  assert(sections.size() <= kMaxSections);
  Review review = *this;
  review.sections_.clear();
  for (const glm::dvec4& plane : sections) review.sections_.push_back(plane / glm::length(glm::dvec3(plane)));
  return review;
}

Review Review::withShownBounds(const Box& bounds) const {
  Review review = *this;
  review.shownBounds_ = bounds;
  return review;
}

ReviewState Review::state() const {
  ReviewState state = looks_->state;
  state.sections = sections_;
  return state;
}

std::uint64_t Review::looksId() const { return looks_->id; }

bool Review::plain() const { return sections_.empty() && looks_->plain; }

bool Review::hasGhosts() const { return looks_->hasGhosts; }

Look Review::lookOf(const Paint& paint) const {
  const auto found = looks_->sources.find(paint.source);
  if (found == looks_->sources.end()) return {};
  const Looks::Source& source = found->second;
  if (!source.layout) return looks_->palette[source.whole];
  const std::optional<std::uint32_t> rank = source.layout->rankOf(paint.part);
  return rank ? looks_->palette[source.labels.ofBoxes[*rank]] : Look{};
}

Review::Verdict Review::hiding(const NodeHeader& node, const Box& bounds) const {
  using Label = Looks::Label;
  if (looks_->sources.empty()) return Verdict::kWhole;
  const auto verdictOf = [](const Look& look) {
    return look == Look{}                           ? Verdict::kWhole
           : look.visibility == Visibility::kHidden ? Verdict::kGone
                                                    : Verdict::kFiltered;
  };
  // All that a placement stands for is one part, whatever lies about it.
  if (node.children && node.children->placement) return verdictOf(lookOf(placePaint({}, *node.children->placement)));
  std::optional<Label> first;
  bool several = false;
  for (const SourceId source : node.sources) {
    std::optional<Label> own;
    const bool alike = looks_->find(
        source, bounds, [&](Label label) { return label != own; },
        [&](Label label) { return !std::exchange(own, label).has_value(); });
    if (!alike) {
      if (node.merged || node.mixed) return Verdict::kEntangled;
      return Verdict::kFiltered;
    }
    if (!first) first = own;
    several = several || (own && own != first);
  }
  if (several) return node.mixed ? Verdict::kEntangled : Verdict::kFiltered;
  return verdictOf(looks_->palette[first.value_or(Looks::kPlain)]);
}

bool Review::mayTouch(const NodeHeader& node, const Box& bounds) const {
  const auto shown = [this](Looks::Label label) { return looks_->palette[label].visibility == Visibility::kShown; };
  return cutting(bounds) != Verdict::kGone && std::ranges::any_of(node.sources, [&](SourceId source) {
           return !looks_->find(source, bounds, shown, [](Looks::Label) { return false; });
         });
}

Review::Verdict Review::cutting(const Box& bounds) const {
  Verdict verdict = Verdict::kWhole;
  for (const glm::dvec4& plane : sections_) {
    const double height = glm::dot(glm::dvec3(plane), bounds.centre()) - plane.w;
    const double reach = glm::dot(glm::abs(glm::dvec3(plane)), bounds.size()) / 2;
    if (height > reach) return Verdict::kGone;
    if (height > -reach) verdict = Verdict::kFiltered;
  }
  return verdict;
}

}  // namespace gangway::query
