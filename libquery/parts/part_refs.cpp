#include "libquery/parts/part_refs.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "libidentity/recogniser.h"

namespace gangway::query {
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
std::unordered_map<std::string, std::vector<Item>> groupsOf(const PartIndex& index, const std::vector<PartRef*>& refs) {
  std::unordered_map<std::string, std::vector<Item>> groups;
  for (const PartRef* ref : refs) {
    if (ref->kind != PartRef::Kind::kPart) groups[ref->path];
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

std::string listOf(const std::vector<std::string>& labels, std::string_view state) {
  constexpr std::size_t kMost = 8;
  std::string text = fmt::format("{} {} {}", labels.size(), labels.size() == 1 ? "part is" : "parts are", state);
  for (std::size_t i = 0; i < std::min(labels.size(), kMost); ++i) text += (i == 0 ? ": " : ", ") + labels[i];
  return labels.size() > kMost ? fmt::format("{} and {} more", text, labels.size() - kMost) : text;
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
  SavedSet set{.parts = std::move(refs)};
  index.recogniser().addEvidence(refsIn(set));
  return std::move(set.parts);
}

RefFinder::RefFinder(const PartIndex& index, const std::vector<PartRef*>& refs) : index_(index) {
  std::size_t lastSource = 0;
  const auto rowOf = [&](PartId id) {
    const std::optional<Item> row = index.find(id, lastSource);
    if (row) lastSource = index.sourceOf(*row);
    return row;
  };
  // An older reference that has lost its part casts doubt on its namesakes, which seeking evidence brings out.
  const auto lost = [&](const PartRef* ref) {
    return ref->kind == PartRef::Kind::kPart && identity::evidenceOf(*ref) == nullptr && !rowOf(ref->id);
  };
  if (std::ranges::any_of(refs, lost)) index.recogniser().addEvidence(refs);

  const std::vector<identity::Location> locations = index.recogniser().locate(refs);
  const auto groups = groupsOf(index, refs);
  for (std::size_t i = 0; i < refs.size(); ++i) {
    const identity::Location& location = locations[i];
    const bool asWritten = location.status == identity::Location::Status::kAsWritten;
    Result& result =
        results_[refs[i]] = {{}, location.shiftMetres, location.status == identity::Location::Status::kInDoubt};
    if (!asWritten && location.status != identity::Location::Status::kFound) continue;
    if (refs[i]->kind == PartRef::Kind::kPart) {
      if (const std::optional<Item> row = rowOf(asWritten ? refs[i]->id : location.id)) result.rows.push_back(*row);
    } else if (asWritten) {
      result.rows = groups.at(refs[i]->path);
    } else if (location.entries.empty()) {
      result.rows.push_back(index.sources()[location.source]);
    }
    for (const std::uint32_t entry : location.entries) {
      if (const std::optional<Item> row = index.rowOf(location.source, entry)) result.rows.push_back(*row);
    }
  }
}

PartSet RefFinder::partsOf(const PartRefs& refs) const {
  if (refs.empty()) return {};
  std::vector<bool> inside(index_.size());
  for (const PartRef& ref : refs) {
    for (const Item row : results_.at(&ref).rows) {
      const Item end = ref.kind == PartRef::Kind::kPart ? row + 1 : index_.endOf(row);
      std::fill(inside.begin() + row, inside.begin() + end, !ref.except);
    }
  }
  PartSet parts;
  index_.all().forEach([&](Item part) {
    if (inside[part]) parts.add(part);
  });
  return parts;
}

std::optional<RefFinder::Found> RefFinder::partOf(const PartRef& ref) const {
  const Result& result = results_.at(&ref);
  return result.rows.empty() ? std::nullopt : std::optional(Found{result.rows.front(), result.shiftMetres});
}

Missing RefFinder::missing() const {
  std::map<std::pair<std::string, PartId>, bool> inDoubt;
  for (const auto& [ref, result] : results_) {
    if (!result.rows.empty()) continue;
    inDoubt[{ref->path.empty() ? fmt::format("{:016x}", ref->id) : ref->path, ref->id}] |= result.inDoubt;
  }
  Missing missing;
  for (const auto& [label, doubted] : inDoubt) {
    missing.gone.push_back(label.first);
    if (doubted) missing.doubted.push_back(label.first);
  }
  return missing;
}

std::vector<std::string> Missing::surelyGone() const {
  std::vector<std::string> rest;
  std::ranges::set_difference(gone, doubted, std::back_inserter(rest));
  return rest;
}

std::string describeGone(const std::vector<std::string>& gone) { return listOf(gone, "gone from the store"); }

std::string Missing::inWords() const {
  const std::vector<std::string> rest = surelyGone();
  if (doubted.empty()) return describeGone(rest);
  return (rest.empty() ? "" : describeGone(rest) + "; ") + listOf(doubted, "in doubt, and left out");
}

}  // namespace gangway::query
