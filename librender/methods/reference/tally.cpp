#include "librender/methods/reference/tally.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace gangway::render::inline methods::reference {

void Tally::Node::changeLevel(std::size_t childCount, std::size_t meshletCount) {
  if (children.size() == childCount && meshlets.size() == meshletCount) return;
  inherited = std::max(inherited, std::exchange(best, 0));
  children.assign(childCount, {});
  meshlets.assign(meshletCount, 0);
}

void Tally::add(const ReferenceResult& result, const Scoring& scoring) {
  const std::vector<VisibilityTree::Node>& seen = result.visibility.nodes;
  std::vector<Node*> nodes(seen.size());
  nodes[0] = &root_;
  auto pixels = result.pixels.begin();
  for (std::size_t i = 0; i < seen.size(); ++i) {
    if (!seen[i].seen) continue;
    Node& node = *nodes[i];
    node.box = scoring(node.box, std::numeric_limits<std::uint32_t>::max());
    node.changeLevel(seen[i].children, seen[i].meshlets.size());
    for (std::size_t child = 0; child < seen[i].children; ++child)
      nodes[seen[i].firstChild + child] = &node.children[child];
    for (std::size_t m = 0; m < node.meshlets.size(); ++m) {
      if (seen[i].meshlets[m]) node.meshlets[m] = scoring(node.meshlets[m], *pixels++);
      node.best = std::max(node.best, node.meshlets[m]);
    }
  }
  for (std::size_t i = seen.size(); i-- > 0;) {
    if (!seen[i].seen) continue;
    for (const Node& child : nodes[i]->children)
      nodes[i]->best = std::max({nodes[i]->best, child.best, child.inherited});
  }
}

void Tally::raise(Node& node, const Node& later) {
  if (later.box == 0) return;
  node.changeLevel(later.children.size(), later.meshlets.size());
  node.box = std::max(node.box, later.box);
  node.best = std::max(node.best, later.best);
  node.inherited = std::max(node.inherited, later.inherited);
  for (std::size_t i = 0; i < node.children.size(); ++i) raise(node.children[i], later.children[i]);
  for (std::size_t i = 0; i < node.meshlets.size(); ++i)
    node.meshlets[i] = std::max(node.meshlets[i], later.meshlets[i]);
}

void Tally::forget(Node& node, double score) {
  if (node.box <= score) node = {};
  for (Node& child : node.children) forget(child, score);
}

VisibilityTree Tally::above(double score) const {
  struct Place {
    const Node* node;
    /// It, or a node above it, has enough from another level.
    bool whole;
  };
  VisibilityTree visibility;
  std::vector<Place> places{{&root_, false}};
  for (std::size_t i = 0; i < places.size(); ++i) {
    const Node& node = *places[i].node;
    const bool whole = places[i].whole || node.inherited > score;
    if (node.box <= score && !whole) continue;
    visibility.nodes[i].seen = true;
    for (std::size_t m = 0; !whole && m < node.meshlets.size(); ++m)
      visibility.nodes[i].meshlets.push_back(node.meshlets[m] > score);
    visibility.refine(i, static_cast<std::uint8_t>(node.children.size()));
    for (const Node& child : node.children) places.push_back({&child, whole});
  }
  return visibility;
}

}  // namespace gangway::render::inline methods::reference
