#include "libquery/probe/vantage.h"

#include "libbase/geometry/nearest.h"
#include "libquery/probe/pick.h"

namespace gangway::query {
namespace {

constexpr int kSights = 9;
/// A handrail in front is no reason to turn the user round.
constexpr int kHarmlessSights = 2;

/// Of the lines to the box's middle, and halfway from there to each corner.
int blockedSights(NodeCache& nodes, const Review& review, const glm::dvec3& eye, const Box& bounds,
                  const std::stop_token& stop) {
  if (bounds.contains(eye)) return 0;
  int blocked = 0;
  for (int line = 0; line < kSights; ++line) {
    const glm::dvec3 aim = line == 0 ? bounds.centre() : (bounds.centre() + bounds.corner(line - 1)) / 2.0;
    const Sight sight{eye, glm::normalize(aim - eye)};
    const double reachMetres = within({0, HUGE_VAL}, eye, sight.direction, bounds).first;
    if (pick(nodes, review, sight, stop, reachMetres)) ++blocked;
  }
  return blocked;
}

}  // namespace

std::size_t clearestOf(NodeCache& nodes, const Review& review, std::span<const glm::dvec3> eyes, const Box& bounds,
                       const std::stop_token& stop) {
  // The parts' own faces lie on their box.
  const Box around = bounds.grown(4 * nodes.store().manifest().toleranceMetres);
  std::size_t best = 0;
  int fewest = kSights;
  for (std::size_t i = 0; i < eyes.size() && fewest > kHarmlessSights; ++i) {
    if (const int blocked = blockedSights(nodes, review, eyes[i], around, stop); blocked < fewest) {
      best = i;
      fewest = blocked;
    }
  }
  return best;
}

}  // namespace gangway::query
