#include "libidentity/passes.h"

#include <bit>

#include "libbase/bytes.h"

namespace gangway::identity {

using Test = Pass::Test;

std::uint64_t Pass::keyOf(const Digest& part) const {
  const auto field = [this](Key wanted, std::uint64_t value) { return (key & wanted) != 0 ? value : 0; };
  const std::array fields{
      field(kId, part.identified ? part.id : 0), field(kPath, part.pathHash),
      field(kLabels, part.propertiesHash),       field(kLabels, std::bit_cast<std::uint32_t>(part.colour)),
      field(kTriangles, part.triangles),         field(kPlacement, part.signature.placementHash)};
  return hashOf(std::as_bytes(std::span(fields)));
}

bool accepts(Test test, const Comparison& comparison, const Digest& a, const Digest& b) {
  if (test == Test::kIdentified) return a.identified && b.identified;
  // Some exporters make up new identifiers each time, so a part that is otherwise the same is still itself.
  if (test == Test::kSameGeometry) return comparison.sameGeometry(a, b);
  if (a.identified && b.identified) return false;
  if (test == Test::kOnlyOne) return a.named && b.named;
  if (test == Test::kSameBounds) return comparison.sameBounds(a, b);
  if (test == Test::kNudged) return comparison.touching(a, b) && comparison.sameShape(a, b);
  return test == Test::kSameShape ? comparison.sameShape(a, b) : comparison.touching(a, b);
}

}  // namespace gangway::identity
