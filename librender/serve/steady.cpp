#include "librender/serve/steady.h"

#include <algorithm>
#include <functional>
#include <utility>

namespace gangway::render::serving {
namespace {

/// The viewer draws at most this share of meshlets more than were found.
constexpr double kMostSpareShare = 0.4;

void include(const VisibilityTree::Node& found, const VisibilityTree::Node& inView, VisibilityTree::Node& node) {
  // A node that has only just replaced others is taken as whole, and is not worth keeping so.
  const bool whole = node.children == 0 && node.meshlets.empty() && !inView.meshlets.empty();
  if (!node.seen || whole || (found.seen && node.meshlets.size() != found.meshlets.size())) {
    node = found;
  } else if (found.seen) {
    node.faint = found.faint;
    for (std::size_t m = 0; m < node.meshlets.size(); ++m) node.meshlets[m] = node.meshlets[m] || found.meshlets[m];
  }
}

}  // namespace

VisibilityTree steadied(const VisibilityTree& found, VisibilityTree held, const VisibilityTree& inView) {
  // The spare meshlets of each node that has any, and its index.
  std::vector<std::pair<std::size_t, std::size_t>> spares;
  double excess = 0;
  for (std::size_t i = 0; i < held.nodes.size(); ++i) {
    include(found.nodes[i], inView.nodes[i], held.nodes[i]);
    std::size_t spare = 0;
    for (std::size_t m = 0; m < inView.nodes[i].meshlets.size(); ++m) {
      if (found.nodes[i].shows(m)) {
        excess -= kMostSpareShare;
      } else if (inView.nodes[i].meshlets[m] && held.nodes[i].shows(m)) {
        ++spare;
      }
    }
    if (spare > 0) spares.emplace_back(spare, i);
    excess += static_cast<double>(spare);
  }
  std::ranges::sort(spares, std::greater{});
  for (auto worst = spares.begin(); worst != spares.end() && excess > 0; ++worst) {
    held.nodes[worst->second] = found.nodes[worst->second];
    excess -= static_cast<double>(worst->first);
  }
  // The viewer keeps the children of all that is seen in memory.
  for (std::size_t i = held.nodes.size(); i-- > 0;) {
    VisibilityTree::Node& node = held.nodes[i];
    const auto first = held.nodes.begin() + node.firstChild;
    if (node.children > 0)
      node.seen =
          found.nodes[i].seen || std::any_of(first, first + node.children, std::mem_fn(&VisibilityTree::Node::seen));
  }
  return held;
}

}  // namespace gangway::render::serving
