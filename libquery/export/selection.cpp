#include "libquery/export/selection.h"

#include <algorithm>
#include <unordered_set>

namespace gangway::query {

Selection::Selection(const Store& store, std::span<const PartPattern> patterns) : store_(store) {
  std::vector<bool> matched(patterns.size());
  const auto isChosen = [&](const Part& part) {
    bool chosen = patterns.empty();
    for (std::size_t i = 0; i < patterns.size(); ++i) {
      if ((!chosen || !matched[i]) && patterns[i].matches(part)) matched[i] = chosen = true;
    }
    return chosen;
  };
  for (const SourceRecord& source : store.manifest().sources) {
    const std::size_t first = parts_.size();
    Box bounds;
    store.forEachPart(source, [&](const Part& part) {
      if (!isChosen(part)) return;
      indices_.emplace(part.id, parts_.size());
      parts_.push_back(part);
      bounds.add(part.bounds);
    });
    if (parts_.size() == first) continue;
    sources_[sourceIdOf(source.name)] = {bounds.grown(store.manifest().toleranceMetres),
                                         parts_.size() - first == source.parts};
  }
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    if (!matched[i]) unmatched_.push_back(patterns[i].text());
  }
}

std::optional<std::size_t> Selection::indexOf(PartId part) const {
  const auto found = indices_.find(part);
  return found == indices_.end() ? std::nullopt : std::optional(found->second);
}

void Selection::forEachNode(double errorMetres, const std::function<void(const Geometry&)>& visit) const {
  std::vector<NodesLink> open;
  if (const std::optional<NodesLink>& root = store_.manifest().root) open.push_back(*root);
  std::unordered_set<ChunkKey> seen;
  while (!open.empty()) {
    const NodesLink link = open.back();
    open.pop_back();
    // Every placement of a shared shape links to the same chunks.
    if (!link.placement && !seen.insert(link.key).second) continue;
    for (const Node& node : store_.readNodes(link)) {
      if (!mayHoldChosenParts(node)) continue;
      if (node.children && !canStandIn(node, errorMetres)) {
        open.push_back(*node.children);
      } else {
        visit(node.geometry);
      }
    }
  }
}

bool Selection::mayHoldChosenParts(const NodeHeader& node) const {
  const Box bounds = store_.grid().metresOf(node.bounds);
  return std::ranges::any_of(node.sources, [&](SourceId id) {
    const auto source = sources_.find(id);
    return source != sources_.end() && source->second.bounds.overlaps(bounds);
  });
}

bool Selection::canStandIn(const NodeHeader& node, double errorMetres) const {
  if (errorMetres == 0 || node.errorMetres > errorMetres) return false;
  // Where parts stand in for each other, taking some away would leave holes in the rest.
  const auto isSafe = [&](SourceId id) { return sources_.contains(id) ? sources_.at(id).whole : !node.mixed; };
  return !node.merged || std::ranges::all_of(node.sources, isSafe);
}

}  // namespace gangway::query
