#pragma once

#include <set>

#include "libquery/looks/part_layout.h"
#include "libquery/looks/review.h"
#include "viewer/web/core/host.h"

namespace gangway::viewer::web {

// The two workers share no memory, so the Review that one resolves goes to the other as events, which the page passes
// on as calls: `layout`, `looks` and `sections`.

class LooksSender {
 public:
  /// Sends what has changed. `layouts` are those that it was resolved with.
  void send(const query::Review& review, query::PartLayouts& layouts);

 private:
  std::set<SourceId> sentLayouts_;
  std::uint64_t looksId_ = 0;
  std::vector<glm::dvec4> sections_;
};

class LooksReceiver {
 public:
  /// `store` must outlive it, and is never read.
  explicit LooksReceiver(const Store& store);

  /// It must outlive `commands`.
  void addTo(Commands& commands);
  /// Never null, and the same pointer until something changes.
  [[nodiscard]] const std::shared_ptr<const query::Review>& review() const { return review_; }

 private:
  query::PartLayouts layouts_;
  std::shared_ptr<const query::Review> review_;
};

}  // namespace gangway::viewer::web
