#include "libquery/probe/node_cache.h"

namespace gangway::query {
namespace {

std::size_t sizeOf(const Node& node) {
  const auto bytes = [](const auto& values) { return std::span(values).size_bytes(); };
  const Geometry& geometry = node.geometry;
  return sizeof(Node) + bytes(node.sources) + bytes(geometry.meshlets) + bytes(geometry.paints) + bytes(geometry.runs) +
         bytes(geometry.vertices) + bytes(geometry.triangles);
}

}  // namespace

NodeCache::Siblings NodeCache::read(const NodesLink& link, std::uint64_t route) {
  if (const auto found = byRoute_.find(route); found != byRoute_.end()) {
    entries_.splice(entries_.begin(), entries_, found->second);
    return entries_.front().nodes;
  }
  std::vector<Node> nodes = store_.readNodes(link);
  std::size_t bytes = 0;
  for (Node& node : nodes) {
    // Nothing can stand on a strand, or bump into one.
    const bool hasStrands =
        !node.geometry.meshlets.empty() && node.geometry.meshlets.back().kind == SurfaceKind::kStrands;
    if (node.children && (node.errorMetres > coarsestMetres_ || hasStrands)) node.geometry = {};
    bytes += sizeOf(node);
  }
  for (; !entries_.empty() && sizeBytes_ + bytes > budgetBytes_; entries_.pop_back()) {
    sizeBytes_ -= entries_.back().sizeBytes;
    byRoute_.erase(entries_.back().route);
  }
  entries_.push_front({route, std::make_shared<const std::vector<Node>>(std::move(nodes)), bytes});
  byRoute_[route] = entries_.begin();
  sizeBytes_ += bytes;
  return entries_.front().nodes;
}

std::shared_ptr<const Node> NodeCache::at(const Address& address) {
  const Siblings nodes = read(address.link, address.route);
  return {nodes, &(*nodes)[address.index]};
}

void NodeCache::walk(const Walk& walk, const std::stop_token& stop) {
  if (const std::optional<NodesLink>& root = store_.manifest().root) walkBelow(*root, 0, walk, stop);
}

void NodeCache::walkBelow(const NodesLink& link, std::uint64_t route, const Walk& walk, const std::stop_token& stop) {
  throwIfStopped(stop);
  const Siblings nodes = read(link, route);
  const Grid grid = store_.grid();
  std::vector<std::pair<double, std::size_t>> order;
  for (std::size_t index = 0; index < nodes->size(); ++index) {
    const Node& node = (*nodes)[index];
    if (const std::optional<double> rank = walk.rank(node, grid.metresOf(node.bounds)))
      order.emplace_back(*rank, index);
  }
  std::sort(order.begin(), order.end());
  for (const auto& [rank, index] : order) {
    const Node& node = (*nodes)[index];
    const Box bounds = grid.metresOf(node.bounds);
    if (!walk.rank(node, bounds)) continue;
    if (!node.children || (!node.geometry.meshlets.empty() && walk.suffices && walk.suffices(node, bounds))) {
      walk.take(node, {link, route, index});
    } else {
      walkBelow(*node.children, hashOf(std::as_bytes(std::span(&index, 1)), route), walk, stop);
    }
  }
}

}  // namespace gangway::query
