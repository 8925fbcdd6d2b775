#include "librender/serve/request.h"

#include "libquery/looks/review.h"

namespace gangway::render::serving {

View RequestViews::of(const Request& request) {
  if (!request.looks && request.sections.empty()) {
    review_ = nullptr;
  } else if (request.looks != looks_ || request.sections != sections_) {
    const query::Review looks = request.looks == looks_ && review_
                                    ? *review_
                                    : query::Review(layouts_, request.looks ? *request.looks : ReviewState{});
    review_ = std::make_shared<const query::Review>(looks.withSections(request.sections));
  }
  looks_ = request.looks;
  sections_ = request.sections;
  View view = request.view;
  view.review = review_;
  return view;
}

}  // namespace gangway::render::serving
