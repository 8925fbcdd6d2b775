#include "libidentity/find_part.h"

#include "libidentity/passes.h"

namespace gangway::identity {
namespace {

using Status = Location::Status;
using Candidates = std::vector<const Digest*>;

class Inquiry {
 public:
  Inquiry(const Evidence::OfPart& earlier, const Census& later, const Comparison& comparison)
      : comparison_(comparison),
        part_(earlier.digest),
        rank_(earlier.rank),
        then_(earlier.rivals),
        now_(later.rivalsOf(earlier.digest, comparison)),
        candidates_(later.candidatesFor(earlier, comparison)) {
    // The ids of parts that share an identifier go by their order.
    if (then_.sharers > 1 || now_.sharers > 1) part_.identified = false;
    std::erase_if(candidates_,
                  [&](const Digest* other) { return later.mayBeCounted(*other) && mayHaveTakenName(*other); });
  }

  [[nodiscard]] Location run() const {
    for (const Pass& pass : kPasses) {
      const Candidates paired = pairedBy(pass);
      if (paired.empty()) continue;
      const Digest* found = pass.test == Pass::Test::kIdentified ? paired.front() : surest(paired);
      if (found == nullptr) return {othersAloneRemain() && now_.coincident == 0 ? Status::kGone : Status::kInDoubt};
      return {.status = Status::kFound, .id = found->ticket, .shiftMetres = comparison_.shiftMetres(part_, *found)};
    }
    return {part_.identified || now_.namesakes == 0 || othersAloneRemain() ? Status::kGone : Status::kInDoubt};
  }

 private:
  [[nodiscard]] bool onlyOneOfItsName() const { return then_.namesakes == 1 && now_.namesakes == 1; }
  /// Its properties told it from its namesakes, and one of them has those properties now.
  [[nodiscard]] bool labelsTell() const { return !part_.numbered && then_.alike == 1 && now_.alike == 1; }
  /// Its namesakes are all as they were, once `moved` is set aside.
  [[nodiscard]] bool othersStayed(std::uint64_t moved) const {
    return now_.placementsSum - moved == then_.placementsSum - part_.signature.placementHash;
  }
  [[nodiscard]] bool othersAloneRemain() const { return now_.namesakes + 1 == then_.namesakes && othersStayed(0); }

  /// Whether it looks as a neighbour would that has come by this part's number.
  [[nodiscard]] bool mayHaveTakenName(const Digest& other) const {
    if (part_.identified || other.pathHash != part_.pathHash || Census::nearlyInPlace(part_, other, comparison_))
      return false;
    if (comparison_.sameShape(part_, other)) return now_.lookalikes != then_.lookalikes;
    return now_.coincident > 0 || !comparison_.touching(part_, other);
  }

  [[nodiscard]] Candidates pairedBy(const Pass& pass) const {
    // A name that counts the part among others passes to the next one when it is deleted.
    if (pass.test == Pass::Test::kOnlyOne && (!onlyOneOfItsName() || part_.seriesHash != 0)) return {};
    Candidates paired;
    const std::uint64_t key = pass.keyOf(part_);
    std::ranges::copy_if(candidates_, std::back_inserter(paired), [&](const Digest* other) {
      return pass.keyOf(*other) == key && accepts(pass.test, comparison_, part_, *other);
    });
    return paired;
  }

  /// Null unless exactly one of them is beyond doubt.
  [[nodiscard]] const Digest* surest(Candidates paired) const {
    const Digest& first = *paired.front();
    const bool twin = first.pathHash == part_.pathHash && Census::sameLabels(part_, first) &&
                      comparison_.sameGeometry(part_, first) && !hasOtherIdentifier(first);
    if (twin && now_.twins != then_.twins) return nullptr;
    // Nothing but their order tells twins apart.
    if (twin && paired.size() == then_.twins && rank_ < paired.size()) return paired[rank_];
    std::erase_if(paired, [&](const Digest* other) { return !twin && !isSure(*other); });
    return paired.size() == 1 ? paired.front() : nullptr;
  }

  [[nodiscard]] bool hasOtherIdentifier(const Digest& other) const {
    return part_.identified && other.identified && part_.id != other.id;
  }

  [[nodiscard]] bool isSure(const Digest& other) const {
    const bool inPlace = comparison_.sameGeometry(part_, other);
    const bool otherInstance =
        part_.instanceHash != 0 && other.instanceHash != 0 && part_.instanceHash != other.instanceHash;
    if (otherInstance && (then_.namesakes > 1 || !inPlace)) return false;
    if (!inPlace) return isSureThoughChanged(other);
    if (other.pathHash != part_.pathHash || hasOtherIdentifier(other)) return isSureThoughRenamed(other);
    return onlyOneOfItsName() || (then_.coincident == 1 && !labelsTell());
  }

  /// It may also be another part of that shape, which was moved into the place of one that was deleted.
  [[nodiscard]] bool isSureThoughRenamed(const Digest& other) const {
    if (then_.coincident > 1) return false;
    if (part_.seriesHash != 0 && other.seriesHash == part_.seriesHash && !hasOtherIdentifier(other)) return true;
    return now_.lookalikes >= then_.lookalikes &&
           (other.pathHash == part_.pathHash || now_.namesakes < then_.namesakes);
  }

  [[nodiscard]] bool isSureThoughChanged(const Digest& other) const {
    if (now_.series != then_.series || othersAloneRemain()) return false;
    if (onlyOneOfItsName() || (labelsTell() && Census::sameLabels(part_, other))) return true;
    if (then_.neighbours > 1) return false;
    const bool alone = now_.neighbours == 1 && Census::nearlyInPlace(part_, other, comparison_);
    if (now_.namesakes != then_.namesakes) return alone && comparison_.sameBounds(part_, other);
    // One that is far from where it was may as well be a new one.
    return alone || (othersStayed(other.signature.placementHash) && comparison_.touching(part_, other));
  }

  const Comparison& comparison_;
  Digest part_;
  std::uint64_t rank_;
  Rivals then_;
  Rivals now_;
  Candidates candidates_;
};

}  // namespace

Location findPart(const Evidence::OfPart& earlier, const Census& later, const Comparison& comparison) {
  return Inquiry(earlier, later, comparison).run();
}

}  // namespace gangway::identity
