#pragma once

#include <glm/vec4.hpp>
#include <span>
#include <string>
#include <unordered_map>
#include <unordered_set>
#include <vector>

#include "formats/node.h"
#include "librender/select/box_tree.h"

namespace gangway {

class Store;

/// OpenGL promises this many clip distances.
constexpr std::size_t kMaxSections = 8;

struct ReviewRequest {
  /// GLOBs. Hiding beats isolating.
  std::vector<std::string> hide;
  std::vector<std::string> isolate;
  /// At most kMaxSections planes, with normals that are not zero. Points where dot(xyz, p) > w are cut away.
  std::vector<glm::dvec4> sections;
};

/// What the user has hidden or cut away, resolved against a store. It never changes.
class Review {
 public:
  /// How much of a node is left to see.
  enum class Verdict : std::uint8_t {
    kWhole,
    /// Some of its paints may be hidden, and the rest is right as it stands.
    kFiltered,
    /// It has merged what is hidden with what is not, so only its children can tell them apart.
    kEntangled,
    kGone,
  };

  /// Reads the part table if there are any GLOBs. Throws FileError.
  Review(const Store& store, const ReviewRequest& request);

  /// The GLOBs that match no part.
  [[nodiscard]] const std::vector<std::string>& unmatched() const { return unmatched_; }
  /// With unit normals.
  [[nodiscard]] std::span<const glm::dvec4> sections() const { return sections_; }
  /// The bounds of the parts that are not hidden.
  [[nodiscard]] const Box& shownBounds() const { return shownBounds_; }

  [[nodiscard]] bool hides(const Paint& paint) const;
  /// What hiding does to a node. `bounds` are its own, in metres.
  [[nodiscard]] Verdict hiding(const NodeHeader& node, const Box& bounds) const;
  /// kWhole, kFiltered if a section passes through `bounds`, or kGone.
  [[nodiscard]] Verdict cutting(const Box& bounds) const;

 private:
  /// A source with hidden parts. The rest is empty if all are.
  struct Hidden {
    bool all = false;
    std::unordered_set<PartId> parts;
    BoxTree hiddenBoxes;
    BoxTree shownBoxes;
  };

  std::unordered_map<SourceId, Hidden> sources_;
  std::vector<glm::dvec4> sections_;
  std::vector<std::string> unmatched_;
  Box shownBounds_;
};

}  // namespace gangway
