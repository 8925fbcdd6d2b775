#pragma once

#include <deque>
#include <string>

#include "formats/store/manifest.h"
#include "libquery/verify/sketch.h"

namespace gangway::query {

/// Checks that coarse levels look like the source, which distances cannot tell: that what is covered stays covered,
/// what is open stays open, and nothing has pinholes. It sketches the model from a few sides, in full and at two
/// errors.
class LookAudit {
 public:
  explicit LookAudit(const Manifest& manifest);

  /// Any thread may add a node, as placed. `parent` is null for the root.
  void add(const Node& node, const NodeHeader* parent);
  /// Once all nodes are in: what is wrong, if anything.
  [[nodiscard]] std::optional<std::string> fault() const;

 private:
  int sidePixels_;
  double pixelMetres_;
  /// By error and then by side.
  std::deque<Sketch> sketches_;
};

}  // namespace gangway::query
