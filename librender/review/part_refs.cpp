#include "librender/review/part_refs.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

namespace gangway {
namespace {

/// Up to this many parts are named one by one: ids outlast the renaming of a group, and each can be missed.
constexpr std::size_t kFewParts = 16;

bool isGroup(const PartIndex& index, Item row) { return index.endOf(row) > row + 1 && !index.nameOf(row).empty(); }

struct Visit {
  Item row;
  /// The references so far have it in the set.
  bool inside;
  /// Its path finds it and nothing else.
  bool unique;
};

void visitChildren(const PartIndex& index, const Visit& parent, std::vector<Visit>& stack) {
  const std::span<const Item> children = index.childrenOf(parent.row);
  std::unordered_map<std::string_view, int> namesakes;
  for (const Item child : children) {
    if (parent.unique && isGroup(index, child)) ++namesakes[index.nameOf(child)];
  }
  for (auto child = children.rbegin(); child != children.rend(); ++child) {
    const bool unique = parent.unique && isGroup(index, *child) && namesakes[index.nameOf(*child)] == 1;
    stack.push_back({*child, parent.inside, unique});
  }
}

/// The rows of the groups that `refs` name, by path.
std::unordered_map<std::string, std::vector<Item>> groupsOf(const PartIndex& index, const PartRefs& refs) {
  std::unordered_map<std::string, std::vector<Item>> groups;
  for (const PartRef& ref : refs) {
    if (ref.kind != PartRef::Kind::kPart) groups[ref.path];
  }
  if (groups.empty()) return groups;
  std::vector<std::pair<Item, std::size_t>> chain;
  std::string path;
  for (Item row = 0; row < index.size();) {
    while (!chain.empty() && chain.back().first <= row) chain.pop_back();
    if (!chain.empty() && !isGroup(index, row)) {
      row = index.endOf(row);
      continue;
    }
    const std::string name(index.nameOf(row));
    if (!chain.empty()) path.resize(chain.back().second);
    path = chain.empty() ? name : joinPath(std::move(path), name);
    if (const auto found = groups.find(path); found != groups.end()) found->second.push_back(row);
    chain.emplace_back(index.endOf(row), path.size());
    ++row;
  }
  return groups;
}

}  // namespace

PartRefs refsOf(const PartIndex& index, const PartSet& parts) {
  PartRefs refs;
  std::vector<Visit> stack;
  for (auto root = index.sources().rbegin(); root != index.sources().rend(); ++root) {
    stack.push_back({*root, false, true});
  }
  while (!stack.empty()) {
    Visit visit = stack.back();
    stack.pop_back();
    const std::size_t total = index.partCountOf(visit.row);
    const std::size_t members = parts.countIn(visit.row, index.endOf(visit.row));
    std::size_t wrong = visit.inside ? total - members : members;
    if (wrong == 0) continue;
    const bool source = !index.parentOf(visit.row);
    if (visit.unique && ((source && wrong == total) || (wrong > kFewParts && wrong > total / 2))) {
      refs.push_back(
          {source ? PartRef::Kind::kSource : PartRef::Kind::kGroup, index.pathOf(visit.row), 0, visit.inside});
      visit.inside = !visit.inside;
      wrong = total - wrong;
    }
    if (index.isPart(visit.row) && parts.has(visit.row) != visit.inside) {
      refs.push_back({PartRef::Kind::kPart, index.pathOf(visit.row), index.idOf(visit.row), visit.inside});
    }
    if (wrong > 0) visitChildren(index, visit, stack);
  }
  return refs;
}

PartSet resolve(const PartIndex& index, const PartRefs& refs, PartRefs& gone) {
  const auto groups = groupsOf(index, refs);
  std::vector<bool> inside(index.size());
  std::size_t lastSource = 0;
  for (const PartRef& ref : refs) {
    if (ref.kind != PartRef::Kind::kPart) {
      const std::vector<Item>& rows = groups.at(ref.path);
      for (const Item row : rows) std::fill(inside.begin() + row, inside.begin() + index.endOf(row), !ref.except);
      if (rows.empty()) gone.push_back(ref);
    } else if (const std::optional<Item> row = index.find(ref.id, lastSource)) {
      inside[*row] = !ref.except;
      lastSource = index.sourceOf(*row);
    } else {
      gone.push_back(ref);
    }
  }
  PartSet parts;
  index.all().forEach([&](Item part) {
    if (inside[part]) parts.add(part);
  });
  return parts;
}

std::string labelOf(const PartRef& ref) { return ref.path.empty() ? fmt::format("{:016x}", ref.id) : ref.path; }

std::string describeGone(const std::vector<std::string>& gone) {
  constexpr std::size_t kMost = 8;
  std::string text =
      gone.size() == 1 ? "1 part is gone from the store" : fmt::format("{} parts are gone from the store", gone.size());
  for (std::size_t i = 0; i < std::min(gone.size(), kMost); ++i) text += (i == 0 ? ": " : ", ") + gone[i];
  return gone.size() > kMost ? fmt::format("{} and {} more", text, gone.size() - kMost) : text;
}

}  // namespace gangway
