#include "librender/select/review.h"

#include <cassert>

#include "formats/part_pattern.h"
#include "formats/store.h"

namespace gangway {
namespace {

/// Some GLOBs, and whether each has matched yet.
class Patterns {
 public:
  explicit Patterns(const std::vector<std::string>& texts)
      : patterns_(texts.begin(), texts.end()), used_(texts.size()) {}

  bool match(const Part& part) {
    bool any = false;
    for (std::size_t i = 0; i < patterns_.size(); ++i) {
      if (patterns_[i].matches(part)) used_[i] = any = true;
    }
    return any;
  }
  void listUnused(std::vector<std::string>& texts) const {
    for (std::size_t i = 0; i < patterns_.size(); ++i) {
      if (!used_[i]) texts.push_back(patterns_[i].text());
    }
  }

 private:
  std::vector<PartPattern> patterns_;
  std::vector<bool> used_;
};

}  // namespace

Review::Review(const Store& store, const ReviewRequest& request) {
  assert(request.sections.size() <= kMaxSections);
  for (const glm::dvec4& plane : request.sections) sections_.push_back(plane / glm::length(glm::dvec3(plane)));
  if (request.hide.empty() && request.isolate.empty()) {
    shownBounds_ = store.manifest().bounds;
    return;
  }
  Patterns hide(request.hide);
  Patterns isolate(request.isolate);
  for (const SourceRecord& source : store.manifest().sources) {
    Hidden hidden;
    std::vector<Box> hiddenBoxes;
    std::vector<Box> shownBoxes;
    store.forEachPart(source, [&](const Part& part) {
      const bool isolated = isolate.match(part) || request.isolate.empty();
      const bool shown = !hide.match(part) && isolated;
      if (part.bounds.empty()) return;
      (shown ? shownBoxes : hiddenBoxes).push_back(part.bounds.grown(store.manifest().toleranceMetres));
      if (shown) shownBounds_.add(part.bounds);
      if (!shown) hidden.parts.insert(part.id);
    });
    if (hiddenBoxes.empty()) continue;
    hidden.hiddenBoxes = BoxTree(std::move(hiddenBoxes));
    const bool all = shownBoxes.empty();
    hidden.shownBoxes = BoxTree(std::move(shownBoxes));
    sources_[sourceIdOf(source.name)] = all ? Hidden{.all = true} : std::move(hidden);
  }
  hide.listUnused(unmatched_);
  isolate.listUnused(unmatched_);
}

bool Review::hides(const Paint& paint) const {
  const auto found = sources_.find(paint.source);
  return found != sources_.end() && (found->second.all || found->second.parts.contains(paint.part));
}

Review::Verdict Review::hiding(const NodeHeader& node, const Box& bounds) const {
  bool anyHidden = false;
  bool anyShown = false;
  bool bothInOneSource = false;
  for (const SourceId source : node.sources) {
    const auto found = sources_.find(source);
    const Hidden* state = found == sources_.end() ? nullptr : &found->second;
    const bool hidden = state != nullptr && (state->all || state->hiddenBoxes.overlaps(bounds));
    const bool shown = state == nullptr || state->shownBoxes.overlaps(bounds);
    anyHidden = anyHidden || hidden;
    anyShown = anyShown || shown;
    bothInOneSource = bothInOneSource || (hidden && shown);
  }
  if (!anyHidden) return Verdict::kWhole;
  if (!anyShown) return Verdict::kGone;
  return node.mixed || (node.merged && bothInOneSource) ? Verdict::kEntangled : Verdict::kFiltered;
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

}  // namespace gangway
