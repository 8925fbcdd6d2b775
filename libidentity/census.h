#pragma once

#include <unordered_map>

#include "formats/store/store.h"
#include "libidentity/digest.h"
#include "libidentity/sorted_index.h"

namespace gangway::identity {

/// The digests of a source's parts, in about 200 bytes for each, arranged to tell which could be taken for which.
/// A digest's ticket is its part's id.
class Census {
 public:
  /// Throws FileError.
  Census(const Store& store, const SourceRecord& source, const Renaming& renaming);
  Census(const Census&) = delete;
  Census& operator=(const Census&) = delete;

  [[nodiscard]] std::size_t size() const { return parts_.size(); }
  /// Absent if there is no such part.
  [[nodiscard]] std::optional<Evidence::OfPart> evidenceOf(PartId id, const Comparison& comparison) const;
  /// `part` need not be one of these.
  [[nodiscard]] Rivals rivalsOf(const Digest& part, const Comparison& comparison) const;
  /// In the source's order, those that there is some reason to take for an earlier part: they are nearly in its place,
  /// alone in having its identifier, path or properties, or the one namesake that has changed.
  [[nodiscard]] std::vector<const Digest*> candidatesFor(const Evidence::OfPart& earlier,
                                                         const Comparison& comparison) const;

  /// Whether one of these parts has a name like "Cube.002", in a run of numbers that has no gap. An exporter may have
  /// given out those numbers afresh.
  [[nodiscard]] bool mayBeCounted(const Digest& part) const { return mayBeCounted_[&part - parts_.data()]; }

  /// No side of the box has gone further than a tenth of its size.
  [[nodiscard]] static bool nearlyInPlace(const Digest& earlier, const Digest& part, const Comparison& comparison);
  /// They have the same properties and colour.
  [[nodiscard]] static bool sameLabels(const Digest& a, const Digest& b) { return labelsOf(a) == labelsOf(b); }

 private:
  struct Namesakes {
    std::uint64_t count = 0;
    std::uint64_t placementsSum = 0;
  };
  using Pair = std::pair<std::uint64_t, std::uint64_t>;

  static std::uint64_t idOf(const Digest& part) { return part.ticket; }
  static std::uint64_t identifierOf(const Digest& part);
  static std::uint64_t seriesOf(const Digest& part) { return part.seriesHash; }
  static std::uint64_t labelsOf(const Digest& part);
  static Pair pathAndLabelsOf(const Digest& part) { return {part.pathHash, labelsOf(part)}; }
  static Pair pathAndPlacementOf(const Digest& part) { return {part.pathHash, part.signature.placementHash}; }
  static Pair shapeOf(const Digest& part);

  [[nodiscard]] std::vector<const Digest*> around(const Digest& part, const Comparison& comparison) const;
  [[nodiscard]] Namesakes namesakesOf(const Digest& part) const;

  std::vector<bool> mayBeCounted_;
  std::vector<Digest> parts_;
  SortedIndex<Digest, idOf> byId_{parts_};
  SortedIndex<Digest, identifierOf> byIdentifier_{parts_};
  SortedIndex<Digest, seriesOf> bySeries_{parts_};
  SortedIndex<Digest, pathAndLabelsOf> byLabels_{parts_};
  SortedIndex<Digest, pathAndPlacementOf> byPlacement_{parts_};
  SortedIndex<Digest, shapeOf> byShape_{parts_};
  SortedIndex<Digest, positionOf> byPosition_{parts_};
  /// By path, where there are several.
  std::unordered_map<std::uint64_t, std::uint64_t> placementsSums_;
};

}  // namespace gangway::identity
