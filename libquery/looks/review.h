#pragma once

#include <memory>
#include <span>
#include <vector>

#include "formats/store/node.h"
#include "formats/store/review_state.h"

namespace gangway::query {

class PartLayouts;

/// What the user has hidden, ghosted, recoloured, selected or cut away, resolved against a store. It never changes, so
/// any thread may read it. Copies share their looks.
class Review {
 public:
  /// How much of a node is left to see.
  enum class Verdict : std::uint8_t {
    kWhole,
    /// Some of its paints may have a look of their own, and the rest is right as it stands.
    kFiltered,
    /// It has merged parts of different looks, so only its children can tell them apart.
    kEntangled,
    kGone,
  };

  /// Reads the parts of a source only if they differ in look and `layouts` lacks them. Throws FileError, or
  /// MalformedData if `state` was made for other parts.
  Review(PartLayouts& layouts, ReviewState state);

  /// The same looks with other sections: at most kMaxSections planes, with normals that are not zero. Points where
  /// dot(xyz, p) > w are cut away. It takes no time.
  [[nodiscard]] Review withSections(std::span<const glm::dvec4> sections) const;
  [[nodiscard]] ReviewState state() const;
  /// The same for two reviews only if every part has the same look in both. It is never 0, and `withSections` keeps it.
  [[nodiscard]] std::uint64_t looksId() const;

  /// With unit normals.
  [[nodiscard]] std::span<const glm::dvec4> sections() const { return sections_; }
  /// Of the parts that are not hidden, as ShownBounds gives them. Made from a state, it may be the whole bulk.
  [[nodiscard]] const Box& shownBounds() const { return shownBounds_; }
  [[nodiscard]] Review withShownBounds(const Box& bounds) const;

  /// Every part is as the store has it, and nothing is cut away.
  [[nodiscard]] bool plain() const;
  [[nodiscard]] bool hasGhosts() const;
  [[nodiscard]] Look lookOf(const Paint& paint) const;
  [[nodiscard]] bool hides(const Paint& paint) const { return lookOf(paint).visibility == Visibility::kHidden; }
  /// What the looks do to a node: kWhole if all that it stands for is plain. `bounds` are its own, in metres.
  [[nodiscard]] Verdict hiding(const NodeHeader& node, const Box& bounds) const;
  /// False if all that a node stands for is hidden, ghosted or cut away.
  [[nodiscard]] bool mayTouch(const NodeHeader& node, const Box& bounds) const;
  /// kWhole, kFiltered if a section passes through `bounds`, or kGone.
  [[nodiscard]] Verdict cutting(const Box& bounds) const;

 private:
  struct Looks;

  std::shared_ptr<const Looks> looks_;
  std::vector<glm::dvec4> sections_;
  Box shownBounds_;
};

}  // namespace gangway::query
