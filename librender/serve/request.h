#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "formats/store/review_state.h"
#include "formats/wire/visibility_tree.h"
#include "librender/frame/paged_tree.h"
#include "librender/frame/view.h"
#include "librender/methods/remote/remote_options.h"

namespace gangway::query {
class PartLayouts;
}

namespace gangway::render::serving {

/// What all the viewers of one server share.
struct Holdings {
  ModelAccess model;
  query::PartLayouts& layouts;
  /// For each viewer's geometry.
  std::uint64_t memoryBytes = 0;
  remote::Teller tell;
};

/// What a viewer asks its server to look at.
struct Request {
  /// Without a review.
  View view;
  /// Null if every part is drawn as it is.
  std::shared_ptr<const ReviewState> looks;
  std::vector<glm::dvec4> sections;
  std::shared_ptr<const VisibilityTree> cut;
};

/// Gives one viewer's requests their reviews, resolving only what has changed since the last.
class RequestViews {
 public:
  /// `layouts` must outlive it.
  explicit RequestViews(query::PartLayouts& layouts) : layouts_(layouts) {}

  /// Throws MalformedData if the looks are not of this store.
  [[nodiscard]] View of(const Request& request);

 private:
  query::PartLayouts& layouts_;
  std::shared_ptr<const ReviewState> looks_;
  std::vector<glm::dvec4> sections_;
  std::shared_ptr<const query::Review> review_;
};

}  // namespace gangway::render::serving
