#pragma once

#include <array>

#include "formats/store/evidence.h"

namespace gangway::identity {

/// A source's name in two stores. Readers call some parts after their file, and ids hash its name, so parts are
/// compared without either if the names differ.
class Renaming {
 public:
  Renaming() = default;
  Renaming(const std::string& before, const std::string& after);

  [[nodiscard]] bool any() const { return any_; }
  /// What a part or a group of that name would be called in the file's old name.
  [[nodiscard]] std::string_view undo(std::string_view name) const;

 private:
  bool any_ = false;
  /// The file's name, and the same without its extension.
  std::array<std::string, 2> before_;
  std::array<std::string, 2> after_;
};

/// What a reader calls a part that its file does not name.
[[nodiscard]] std::string stemOf(const std::string& source);
/// Whether a name follows the exporter's order, as "node 12" and "BOX 2 of P-101" do.
[[nodiscard]] bool isPositional(std::string_view name);
/// For Digest::identifierHash.
[[nodiscard]] std::uint64_t identifierHashOf(bool identified, const Properties& properties);

[[nodiscard]] Digest digestOf(const Part& part, std::uint64_t ticket, const Renaming& renaming = {});
/// As it compares with the parts of a source of another name: its `id` is its identifier.
[[nodiscard]] Digest withoutSource(Digest digest);

/// Where a part lies along a line through the model, and how much of that line a box of that size covers.
[[nodiscard]] double positionOf(const Digest& part);
[[nodiscard]] double spanOf(const glm::dvec3& sizeMetres);

/// Compares two versions of a part, and overlooks what is within the stores' tolerance.
class Comparison {
 public:
  Comparison(double beforeToleranceMetres, double afterToleranceMetres);

  /// Whether one could be the other, turned and moved.
  [[nodiscard]] bool sameShape(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool sameBounds(const Digest& a, const Digest& b) const;
  /// Neither moved nor reshaped.
  [[nodiscard]] bool sameGeometry(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool touching(const Digest& a, const Digest& b) const;
  /// Whether both sides of the box went the same way along some axis, which growing or shrinking in place does not do.
  [[nodiscard]] bool shifted(const Digest& a, const Digest& b) const;
  /// How far `a` has gone to become `b`. Absent if it was turned or reshaped too.
  [[nodiscard]] std::optional<glm::dvec3> shiftMetres(const Digest& a, const Digest& b) const;
  [[nodiscard]] double toleranceMetres() const { return toleranceMetres_; }

 private:
  [[nodiscard]] bool sameMeasures(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool samePose(const Digest& a, const Digest& b) const;
  [[nodiscard]] bool couldTurnInBox(const Digest& a, const Digest& b) const;

  double toleranceMetres_;
  /// Otherwise their placement hashes have nothing in common.
  bool sameGrid_;
};

}  // namespace gangway::identity
