#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "formats/wire/reference_result.h"

namespace gangway::render::inline methods::reference {

/// A score for each meshlet that references have seen, gathered over reference results whose cuts may differ.
class Tally {
 public:
  /// Gives a new score, from the old one and the pixels that have been seen. Scores start at 0, and never fall.
  using Scoring = std::function<double(double score, std::uint32_t pixels)>;

  /// A node whose box is seen is scored as if it had all the pixels that there can be. Where the reference result's
  /// level differs from the last one's, all of the new level starts with the best score of the old.
  void add(const ReferenceResult& result, const Scoring& scoring);
  /// Each score becomes the larger of the two. The cut is that of `later`, where it has seen anything.
  void raiseTo(const Tally& later) { raise(root_, later.root_); }
  /// Frees the nodes that `above(score)` would not show.
  void forget(double score) { forget(root_, score); }

  /// Shows what has more than `score`, in the cut of the last reference result that saw each place.
  [[nodiscard]] VisibilityTree above(double score) const;

 private:
  struct Node {
    double box = 0;
    /// The best of any meshlet at the current level, and what all of them have from another level.
    double best = 0;
    double inherited = 0;
    /// At most one of these is not empty.
    std::vector<Node> children;
    std::vector<double> meshlets;

    void changeLevel(std::size_t childCount, std::size_t meshletCount);
  };

  static void raise(Node& node, const Node& later);
  static void forget(Node& node, double score);

  Node root_;
};

}  // namespace gangway::render::inline methods::reference
