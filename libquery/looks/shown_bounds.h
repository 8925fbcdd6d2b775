#pragma once

#include "formats/store/manifest.h"

namespace gangway::query {

/// Gathers what a view of some parts should frame: those in the model's bulk, or the strays if they are all there is.
class ShownBounds {
 public:
  explicit ShownBounds(const Manifest& manifest) : bulk_(manifest.bulkBounds()) {}

  void add(const Box& part) { (bulk_.contains(part) ? within_ : astray_).add(part); }
  void add(const ShownBounds& other) {
    within_.add(other.within_);
    astray_.add(other.astray_);
  }
  [[nodiscard]] const Box& box() const { return within_.empty() ? astray_ : within_; }

 private:
  Box bulk_;
  Box within_;
  Box astray_;
};

}  // namespace gangway::query
