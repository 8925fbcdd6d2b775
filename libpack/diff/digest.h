#pragma once

#include "libpack/diff/diff.h"
#include "libpack/diff/part_shelf.h"

namespace gangway {

/// All that is compared of a part, in a fixed size.
struct Digest {
  PartShelf::Ticket ticket = 0;
  PartId id = 0;
  /// Leaves out the numbers that readers give to nameless parts and groups, which follow the exporter's order.
  std::uint64_t pathHash = 0;
  std::uint64_t propertiesHash = 0;
  std::uint64_t triangles = 0;
  Box bounds;
  PartSignature signature;
  Colour colour;
  bool identified = false;
  bool named = false;
};

[[nodiscard]] Digest digestOf(const Part& part, PartShelf::Ticket ticket);

/// Compares two versions of a part, and overlooks what is within the stores' tolerance.
class Comparison {
 public:
  Comparison(const Manifest& before, const Manifest& after);

  /// Whether one could be the other, turned and moved.
  [[nodiscard]] bool sameShape(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool sameBounds(const Digest& a, const Digest& b) const;
  /// Neither moved nor reshaped.
  [[nodiscard]] bool sameGeometry(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool touching(const Digest& a, const Digest& b) const;
  /// Empty if it has not changed.
  [[nodiscard]] std::vector<Change> changes(const Digest& before, const Digest& after) const;

 private:
  [[nodiscard]] bool sameMeasures(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool samePose(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool couldTurnInBox(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool shifted(const Digest& a, const Digest& b) const;

  double toleranceMetres_;
  /// Otherwise their placement hashes have nothing in common.
  bool sameGrid_;
};

}  // namespace gangway
