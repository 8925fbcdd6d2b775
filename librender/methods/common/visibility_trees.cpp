#include "librender/methods/common/visibility_trees.h"

#include <cassert>

#include "librender/frame/meshlets.h"

namespace gangway::render::inline methods {
namespace {

std::uint32_t siblingOf(const CutEntry& entry) {
  return static_cast<std::uint32_t>(entry.node - entry.node->page->nodes.data());
}

/// Finds the nodes of a visibility tree while a selection walks the tree, depth first.
class Follower {
 public:
  explicit Follower(std::shared_ptr<const VisibilityTree> visibility)
      : visibility_(std::move(visibility)), path_{visibility_->nodes.data()} {}

  /// Null if the visibility tree does not reach that place.
  const VisibilityTree::Node* step(int depth, std::size_t sibling) {
    path_.resize(depth + 1);
    const VisibilityTree::Node* parent = path_.back();
    const bool reached = parent != nullptr && sibling < parent->children;
    return path_.emplace_back(reached ? &visibility_->nodes[parent->firstChild + sibling] : nullptr);
  }

 private:
  std::shared_ptr<const VisibilityTree> visibility_;
  std::vector<const VisibilityTree::Node*> path_;
};

}  // namespace

VisibilityTree shapeOf(const Cut& cut) {
  VisibilityTree visibility;
  if (cut.pages.empty()) return visibility;
  // After the root, the cut holds the page below each entry that it refines, in their order.
  std::vector<std::uint8_t> children(cut.entries.size());
  std::size_t page = 1;
  for (std::size_t i = 0; i < cut.entries.size(); ++i) {
    if (!cut.entries[i].drawn) children[i] = static_cast<std::uint8_t>(cut.pages.at(page++)->nodes.size());
  }
  assert(page == cut.pages.size());

  struct Family {
    std::uint32_t parent;
    std::uint8_t children;
    std::uint32_t firstEntry;
    std::size_t endEntry;
  };
  std::vector<Family> queue{{0, static_cast<std::uint8_t>(cut.pages[0]->nodes.size()), 0, cut.entries.size()}};
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Family family = queue[next];
    visibility.refine(family.parent, family.children);
    for (std::uint32_t i = family.firstEntry; i < family.endEntry; i = cut.entries[i].end) {
      const std::uint32_t place = visibility.nodes[family.parent].firstChild + siblingOf(cut.entries[i]);
      if (children[i] > 0) queue.push_back({place, children[i], i + 1, cut.entries[i].end});
    }
  }
  return visibility;
}

std::vector<std::uint32_t> placesOf(const Cut& cut, const VisibilityTree& visibility) {
  std::vector<std::uint32_t> places(cut.entries.size());
  const auto placeChildren = [&](const VisibilityTree::Node& parent, std::uint32_t first, std::size_t end) {
    for (std::uint32_t i = first; i < end; i = cut.entries[i].end) {
      assert(siblingOf(cut.entries[i]) < parent.children);
      places[i] = parent.firstChild + siblingOf(cut.entries[i]);
    }
  };
  placeChildren(visibility.nodes[0], 0, cut.entries.size());
  for (std::uint32_t i = 0; i < cut.entries.size(); ++i)
    placeChildren(visibility.nodes[places[i]], i + 1, cut.entries[i].end);
  return places;
}

VisibilityTree visibilityOf(const VisibleSet& set) {
  const Cut& cut = *set.cut;
  VisibilityTree visibility = shapeOf(cut);
  const std::vector<std::uint32_t> places = placesOf(cut, visibility);
  visibility.nodes[0].seen = true;
  for (std::size_t i = 0; i < places.size(); ++i) visibility.nodes[places[i]].seen = set.seen[i] != 0;
  for (const std::uint32_t i : cut.drawOrder) {
    if (set.seen[i] != 0) visibility.nodes[places[i]].meshlets.resize(cut.entries[i].node->geometry.meshlets.size());
  }
  for (const std::vector<MeshletRef>* refs : {&set.opaque, &set.transparent}) {
    for (const MeshletRef& ref : *refs) visibility.nodes[places[ref.entry]].meshlets.at(ref.meshlet) = true;
  }
  return visibility;
}

VisibleSet setOf(std::shared_ptr<const Cut> cut, const VisibilityTree& visibility) {
  const std::vector<std::uint32_t> places = placesOf(*cut, visibility);
  std::vector<std::uint8_t> seen(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) seen[i] = visibility.nodes[places[i]].seen ? 1 : 0;
  return collectMeshlets(std::move(cut), std::move(seen), [&](MeshletRef ref, const ScreenBox&) {
    return visibility.nodes[places[ref.entry]].shows(ref.meshlet);
  });
}

RefineRule copying(std::shared_ptr<const VisibilityTree> visibility) {
  return [follower = Follower(std::move(visibility))](int depth, std::size_t sibling, bool) mutable {
    const VisibilityTree::Node* node = follower.step(depth, sibling);
    return node != nullptr && node->children > 0;
  };
}

RefineRule following(std::shared_ptr<const VisibilityTree> visibility) {
  return [follower = Follower(std::move(visibility))](int depth, std::size_t sibling, bool coarse) mutable {
    const VisibilityTree::Node* node = follower.step(depth, sibling);
    return coarse || (node != nullptr && node->seen && node->children > 0);
  };
}

RefineRule sparingFaint(std::shared_ptr<const VisibilityTree> visibility) {
  return [follower = Follower(std::move(visibility))](int depth, std::size_t sibling, bool coarse) mutable {
    const VisibilityTree::Node* node = follower.step(depth, sibling);
    return coarse && (node == nullptr || !node->faint);
  };
}

}  // namespace gangway::render::inline methods
