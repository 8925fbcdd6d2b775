#include "formats/part_pattern.h"
#include "formats/store.h"
#include "librender/review/part_layout.h"
#include "librender/select/review.h"

namespace gangway {

Review::Review(const Store& store, const ReviewRequest& request) {
  PartLayouts layouts(store);
  ReviewState state{.looks = {{Visibility::kShown}, {Visibility::kGhost}, {Visibility::kHidden}}};
  std::vector<std::string> unmatched;
  for (const auto* texts : {&request.hide, &request.isolate, &request.ghost}) {
    unmatched.insert(unmatched.end(), texts->begin(), texts->end());
  }
  const bool any = !unmatched.empty();
  const auto match = [&](const std::vector<std::string>& texts, const Part& part) {
    bool found = false;
    for (const std::string& text : texts) {
      if (!PartPattern(text).matches(part)) continue;
      found = true;
      std::erase(unmatched, text);
    }
    return found;
  };
  Box shown = any ? Box{} : store.manifest().bounds;
  for (const SourceRecord& source : store.manifest().sources) {
    if (!any) break;
    SourceLooks looks{sourceIdOf(source.name)};
    store.forEachPart(source, [&](const Part& part) {
      const bool isolated = match(request.isolate, part) || request.isolate.empty();
      const bool ghost = match(request.ghost, part);
      const std::uint16_t look = match(request.hide, part) || !isolated ? 2 : ghost ? 1 : 0;
      if (look != 2) shown.add(part.bounds);
      if (looks.runs.empty() || looks.runs.back().look != look) looks.runs.push_back({0, look});
      ++looks.runs.back().parts;
    });
    if (looks.runs.size() > 1) looks.idsHash = layouts.of(looks.source)->idsHash();
    if (!looks.runs.empty()) state.sources.push_back(std::move(looks));
  }
  *this = Review(layouts, std::move(state)).withSections(request.sections).withShownBounds(shown);
  unmatched_ = std::move(unmatched);
}

}  // namespace gangway
