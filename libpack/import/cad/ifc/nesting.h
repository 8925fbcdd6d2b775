#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

/// Ends one walk through curves, profiles or solids that hold others, if it runs in a circle or multiplies.
class NestingGuard {
 public:
  explicit NestingGuard(const IfcModel& model) : visitsLeft_(model.file.records().size() + kMostRepeats) {}

  /// Throws BadInstance.
  void enter(const Instance& instance, int depth) {
    if (depth == kDeepestIfcNesting) instance.fail("contains itself");
    if (visitsLeft_ == 0) instance.fail("is repeated too often within one shape");
    --visitsLeft_;
  }

 private:
  /// A walk that repeats nothing cannot visit more instances than the file has.
  static constexpr std::size_t kMostRepeats = 10'000;

  std::size_t visitsLeft_;
};

}  // namespace gangway::packing
