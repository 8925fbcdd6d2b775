#include "formats/wire/visibility_tree.h"

#include <cassert>

#include "formats/store/node.h"

namespace gangway::inline formats {
namespace {

constexpr std::uint32_t kNoMatch = 0xFFFFFFFF;
/// Bounds what a series of messages can make its reader hold.
constexpr std::size_t kMaxVisibilityMeshlets = std::size_t{1} << 26;

/// A long series of answers, nearly all "no", as the number of noes before each "yes".
class ListWriter {
 public:
  bool add(bool yes) {
    if (yes) gaps_.push_back(noes_);
    noes_ = yes ? 0 : noes_ + 1;
    return yes;
  }
  void write(ByteWriter& out) const {
    out.varint(gaps_.size());
    for (const std::uint64_t gap : gaps_) out.varint(gap);
  }

 private:
  std::vector<std::uint64_t> gaps_;
  std::uint64_t noes_ = 0;
};

class ListReader {
 public:
  explicit ListReader(ByteReader& in) : left_(in.count()), gaps_(in) {
    for (std::size_t i = 0; i < left_; ++i) in.varint();
    if (left_ > 0) noes_ = gaps_.varint();
  }

  bool next() {
    if (left_ == 0 || noes_-- > 0) return false;
    if (--left_ > 0) noes_ = gaps_.varint();
    return true;
  }
  void requireUsed() const { require(left_ == 0, "a change lies beyond the end of the cut"); }

 private:
  std::size_t left_;
  ByteReader gaps_;
  std::uint64_t noes_ = 0;
};

/// Follows a visibility tree that is being walked or built in order, and finds the node at the same place in another.
class Matcher {
 public:
  explicit Matcher(const VisibilityTree& other) : other_(other) {}

  [[nodiscard]] const VisibilityTree::Node* of(std::size_t node) const {
    return matches_[node] == kNoMatch ? nullptr : &other_.nodes[matches_[node]];
  }
  [[nodiscard]] std::uint8_t childrenOf(std::size_t node) const { return of(node) != nullptr ? of(node)->children : 0; }
  void refine(std::size_t node, std::uint8_t children) {
    const bool same = childrenOf(node) == children;
    for (std::uint32_t i = 0; i < children; ++i) matches_.push_back(same ? of(node)->firstChild + i : kNoMatch);
  }

 private:
  const VisibilityTree& other_;
  std::vector<std::uint32_t> matches_{0};
};

void writeMask(const std::vector<bool>& mask, ByteWriter& out) {
  out.varint(mask.size());
  Bytes bytes((mask.size() + 7) / 8);
  for (std::size_t i = 0; i < mask.size(); ++i) bytes[i / 8] |= static_cast<std::byte>(mask[i] ? 1 << i % 8 : 0);
  out.raw(bytes);
}

std::vector<bool> readMask(ByteReader& in) {
  std::vector<bool> mask(in.varintUpTo(kMaxNodeTriangles));
  const std::span<const std::byte> bytes = in.raw((mask.size() + 7) / 8);
  for (std::size_t i = 0; i < mask.size(); ++i) mask[i] = (std::to_integer<int>(bytes[i / 8]) >> i % 8 & 1) != 0;
  return mask;
}

/// A flipped bit costs a byte, as do eight bits of a new mask.
bool cheaperAnew(const std::vector<bool>& from, const std::vector<bool>& to) {
  if (from.size() != to.size()) return true;
  std::size_t flips = 0;
  for (std::size_t i = 0; i < to.size(); ++i) flips += from[i] != to[i] ? 1 : 0;
  return flips > 2 + (to.size() + 7) / 8;
}

}  // namespace

void VisibilityTree::refine(std::size_t node, std::uint8_t children) {
  if (children == 0) return;
  nodes[node].firstChild = static_cast<std::uint32_t>(nodes.size());
  nodes[node].children = children;
  nodes.resize(nodes.size() + children);
}

VisibilityTree carry(const VisibilityTree& known, const VisibilityTree& shape) {
  VisibilityTree visibility;
  visibility.nodes.reserve(shape.nodes.size());
  Matcher matcher(known);
  for (std::size_t i = 0; i < shape.nodes.size(); ++i) {
    const std::uint8_t children = shape.nodes[i].children;
    visibility.refine(i, children);
    matcher.refine(i, children);
    VisibilityTree::Node& node = visibility.nodes[i];
    if (const VisibilityTree::Node* match = matcher.of(i)) {
      node.seen = match->seen;
      node.faint = match->faint;
      if (children == 0) node.meshlets = match->meshlets;
    }
    for (std::size_t child = 0; child < children; ++child) visibility.nodes[node.firstChild + child].seen = node.seen;
  }
  return visibility;
}

void writeCutChanges(const VisibilityTree& from, const VisibilityTree& to, ByteWriter& out) {
  Matcher matcher(from);
  ListWriter changed;
  ByteWriter counts;
  for (std::size_t i = 0; i < to.nodes.size(); ++i) {
    const std::uint8_t children = to.nodes[i].children;
    if (changed.add(children != matcher.childrenOf(i))) counts.varint(children);
    matcher.refine(i, children);
  }
  changed.write(out);
  out.raw(counts.bytes());
}

VisibilityTree readCutChanges(const VisibilityTree& from, ByteReader& in) {
  VisibilityTree visibility;
  Matcher matcher(from);
  ListReader changed(in);
  for (std::size_t i = 0; i < visibility.nodes.size(); ++i) {
    const auto children =
        static_cast<std::uint8_t>(changed.next() ? in.varintUpTo(kMaxSiblings) : matcher.childrenOf(i));
    require(visibility.nodes.size() + children <= kMaxVisibilityNodes, "the cut has too many nodes");
    visibility.refine(i, children);
    matcher.refine(i, children);
  }
  changed.requireUsed();
  return visibility;
}

void writeVisibilityChanges(const VisibilityTree& from, const VisibilityTree& to, ByteWriter& out) {
  assert(from.nodes.size() == to.nodes.size());
  ListWriter seen;
  ListWriter faint;
  ListWriter renewed;
  ListWriter meshlets;
  ByteWriter masks;
  std::vector<bool> reached(to.nodes.size());
  reached[0] = true;
  for (std::size_t i = 0; i < to.nodes.size(); ++i) {
    const VisibilityTree::Node& was = from.nodes[i];
    const VisibilityTree::Node& node = to.nodes[i];
    if (!reached[i]) continue;
    seen.add(node.seen != was.seen);
    if (!node.seen) continue;
    faint.add(node.faint != was.faint);
    std::fill_n(reached.begin() + node.firstChild, node.children, true);
    if (node.children > 0) continue;
    if (renewed.add(cheaperAnew(was.meshlets, node.meshlets))) {
      writeMask(node.meshlets, masks);
    } else {
      for (std::size_t m = 0; m < node.meshlets.size(); ++m) meshlets.add(node.meshlets[m] != was.meshlets[m]);
    }
  }
  for (const ListWriter* list : {&seen, &faint, &renewed, &meshlets}) list->write(out);
  out.raw(masks.bytes());
}

VisibilityTree readVisibilityChanges(VisibilityTree from, ByteReader& in) {
  ListReader seen(in);
  ListReader faint(in);
  ListReader renewed(in);
  ListReader meshlets(in);
  std::vector<bool> reached(from.nodes.size());
  reached[0] = true;
  std::size_t meshletCount = 0;
  for (std::size_t i = 0; i < from.nodes.size(); ++i) {
    VisibilityTree::Node& node = from.nodes[i];
    node.seen = reached[i] && node.seen != seen.next();
    if (!node.seen) {
      node = {node.firstChild, node.children};
      continue;
    }
    node.faint = node.faint != faint.next();
    std::fill_n(reached.begin() + node.firstChild, node.children, true);
    if (node.children > 0) continue;
    if (renewed.next()) {
      node.meshlets = readMask(in);
    } else {
      for (auto bit : node.meshlets) bit = bit != meshlets.next();
    }
    meshletCount += node.meshlets.size();
    require(meshletCount <= kMaxVisibilityMeshlets, "the visible set has too many meshlets");
  }
  for (const ListReader* list : {&seen, &faint, &renewed, &meshlets}) list->requireUsed();
  return from;
}

}  // namespace gangway::inline formats
