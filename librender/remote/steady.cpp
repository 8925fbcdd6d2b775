#include "librender/remote/steady.h"

#include <algorithm>

namespace gangway {
namespace {

constexpr double kMostSpareShare = 0.3;

std::size_t countMeshlets(const Front& front) {
  std::size_t count = 0;
  for (const Front::Node& node : front.nodes) count += std::count(node.meshlets.begin(), node.meshlets.end(), true);
  return count;
}

}  // namespace

Front steadied(Front found, const Front& held) {
  Front both = found;
  for (std::size_t i = 0; i < both.nodes.size(); ++i) {
    Front::Node& node = both.nodes[i];
    const Front::Node& was = held.nodes[i];
    // A node that has only just replaced others is taken as whole, and is not worth keeping so.
    if (!was.seen || (was.children == 0 && was.meshlets.empty())) continue;
    if (!node.seen) {
      node = was;
    } else if (node.meshlets.size() == was.meshlets.size()) {
      for (std::size_t m = 0; m < was.meshlets.size(); ++m) node.meshlets[m] = node.meshlets[m] || was.meshlets[m];
    }
  }
  const auto most = static_cast<std::size_t>(static_cast<double>(countMeshlets(found)) * (1 + kMostSpareShare));
  if (countMeshlets(both) <= most) return both;
  // A whole node goes for a byte or two, and is less likely to come back than one of a visible node's meshlets.
  for (std::size_t i = 0; i < both.nodes.size(); ++i) {
    if (!found.nodes[i].seen) both.nodes[i] = found.nodes[i];
  }
  return countMeshlets(both) <= most ? std::move(both) : std::move(found);
}

}  // namespace gangway
