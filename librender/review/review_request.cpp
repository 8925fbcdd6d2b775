#include "librender/review/marks.h"
#include "librender/review/part_layout.h"
#include "librender/select/review.h"

namespace gangway {

Review::Review(const Store& store, const ReviewRequest& request) {
  if (request.hide.empty() && request.isolate.empty() && request.ghost.empty()) {
    PartLayouts layouts(store);
    *this = Review(layouts, {}).withSections(request.sections);
    return;
  }
  const PartIndex index(store);
  std::vector<std::string> unmatched;
  *this = reviewOf(index, withRequest(index, {}, request, unmatched)).withSections(request.sections);
  unmatched_ = std::move(unmatched);
}

}  // namespace gangway
