#pragma once

#include <functional>

#include "libidentity/digest.h"
#include "libquery/diff/sorter.h"

namespace gangway::query {

/// Finds which part of one export is which of another. The ids of namesakes go by their order, so they are not trusted.
/// It makes each of `kPasses` in turn, which sorts the parts that are left by a key and their
/// place, and pairs the nearest that it accepts.
class Matcher {
 public:
  /// One is null for a part that has no match.
  using Visit = std::function<void(const Digest* before, const Digest* after)>;

  /// How many times `room.memoryBytes` it may hold.
  static constexpr std::size_t kRooms = 4;

  /// `comparison` must outlive the matcher.
  Matcher(const identity::Comparison& comparison, const ScratchRoom& room);

  void addBefore(const Digest& part);
  void addAfter(const Digest& part);
  /// Visits every part once. Call it once.
  void match(const Visit& visit);

  struct Entry {
    std::uint64_t key = 0;
    /// Along a line through the model.
    double position = 0;
    Digest part;

    bool operator<(const Entry& other) const;
  };

 private:
  const identity::Comparison& comparison_;
  ScratchRoom room_;
  Sorter<Entry> before_;
  Sorter<Entry> after_;
};

}  // namespace gangway::query
