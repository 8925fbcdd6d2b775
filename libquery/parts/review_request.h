#pragma once

#include <string>
#include <vector>

#include "libquery/looks/review.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::query {

struct ReviewRequest {
  /// GLOBs. Hiding beats isolating.
  std::vector<std::string> hide;
  std::vector<std::string> isolate;
  /// As Review::withSections takes them.
  std::vector<glm::dvec4> sections;
  /// GLOBs. Hiding beats ghosting.
  std::vector<std::string> ghost;
};

/// With any GLOBs, it streams the part tables of the sources that are not hidden by name. Those that match no part are
/// put in `unmatched`, if that is given. Throws FileError.
[[nodiscard]] Review reviewOf(const Store& store, const ReviewRequest& request,
                              std::vector<std::string>* unmatched = nullptr);

}  // namespace gangway::query
