#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "libpack/import/read_context.h"

namespace gangway::packing::obj {

/// OBJ has no counts and no closing word. What shows that a file was cut is vertices that never got their faces, so
/// this follows the use of the last run of vertices, in a bit for each.
class Ending {
 public:
  /// Call it for each statement that uses vertices, with the number that the file has given so far.
  void startElement(std::uint64_t positions) {
    if (positions == end_) return;
    first_ = std::exchange(end_, positions);
    isUsed_.assign(end_ - first_, false);
    spare_ = end_ - first_;
  }
  void use(std::uint64_t position) {
    if (position < first_ || position >= end_ || isUsed_[position - first_]) return;
    isUsed_[position - first_] = true;
    --spare_;
  }
  /// For a line, a point or a curve, whose vertices are not read.
  void useAll() {
    isUsed_.clear();
    first_ = end_;
    spare_ = 0;
  }

  /// How the file ends, if that shows it to be cut short. Otherwise null.
  [[nodiscard]] const char* signOfCut(std::uint64_t positions, bool lacksLineEnd, bool endsWithFace) const {
    // Whole files have a marker or two to spare, and a scan a few stray points.
    constexpr std::uint64_t kLeastVertices = 3;
    constexpr std::uint64_t kMostSparePercent = 2;
    if (positions - end_ >= kLeastVertices) return "with vertices that no face uses";
    const bool manySpare = spare_ >= kLeastVertices && 100 * spare_ > kMostSparePercent * (end_ - first_);
    return manySpare && lacksLineEnd && endsWithFace ? "in the middle of its faces" : nullptr;
  }

  [[nodiscard]] ReadLog::End end(std::uint64_t positions, bool lacksLineEnd) const {
    if (positions > end_ || spare_ > 0) return ReadLog::End::kSpareVertices;
    return lacksLineEnd ? ReadLog::End::kOpenLine : ReadLog::End::kPlain;
  }

 private:
  std::uint64_t first_ = 0;
  std::uint64_t end_ = 0;
  std::vector<bool> isUsed_;
  std::uint64_t spare_ = 0;
};

}  // namespace gangway::packing::obj
