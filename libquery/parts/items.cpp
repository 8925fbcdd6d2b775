#include "libquery/parts/items.h"

#include <algorithm>
#include <numeric>

#include "formats/store/item_pattern.h"
#include "formats/store/part_table.h"
#include "formats/store/source_facts.h"
#include "formats/store/store.h"

namespace gangway::query {
namespace {

enum class Element : std::uint8_t { kOther, kPrimitive, kEquipment, kSubequipment, kBranch };

/// E3D spells a type in full in names, and by its first four letters in attributes.
Element elementOf(std::string_view type) {
  constexpr std::array<std::string_view, 12> kPrimitives{"BOX",  "CYLI", "CONE", "DISH", "CTOR", "RTOR",
                                                         "PYRA", "SNOU", "SLCY", "EXTR", "REVO", "POLY"};
  type = type.substr(0, std::min<std::size_t>(type.find(' '), 4));
  if (type == "EQUI") return Element::kEquipment;
  if (type == "SUBE") return Element::kSubequipment;
  if (type == "BRAN") return Element::kBranch;
  return std::ranges::find(kPrimitives, type) != kPrimitives.end() ? Element::kPrimitive : Element::kOther;
}

/// An element that has no name of its own is called as in "BOX 2 of SUBEQUIPMENT /P-101". Empty for any other.
std::string_view ownerIn(std::string_view name) {
  constexpr std::string_view kOf = " of ";
  const std::size_t of = name.find(kOf);
  return name.starts_with('/') || of == std::string_view::npos ? "" : name.substr(of + kOf.size());
}

}  // namespace

Items::Items(const PartIndex& index, const std::stop_token& stop)
    : index_(index), items_(index.size()), branches_(index.size()) {
  std::iota(items_.begin(), items_.end(), 0);
  for (std::size_t source = 0; source < index.sources().size(); ++source) {
    const SourceRecord& record = index.store().manifest().sources[source];
    if (record.format.starts_with("RVM")) gatherRvm(source, stop);
    if (const auto globs = record.facts.find(kItemsFact); globs != record.facts.end())
      gatherMatches(source, globs->second, stop);
    identifyGroups(source);
  }
}

void Items::gatherRvm(std::size_t source, const std::stop_token& stop) {
  const Item root = index_.sources()[source];
  std::vector<Element> elements(index_.endOf(root) - root);
  const auto elementAt = [&](Item row) -> Element& { return elements[row - root]; };
  const auto parentOf = [&](Item row) { return index_.parentOf(row).value_or(root); };
  index_.forEachEntry(source, stop, [&](const TreeEntry& entry, std::optional<Item> row) {
    if (!row) return;
    if (const std::string_view owner = ownerIn(entry.name); !owner.empty()) {
      elementAt(*row) = elementOf(entry.name);
      if (elementAt(parentOf(*row)) == Element::kOther) elementAt(parentOf(*row)) = elementOf(owner);
    } else if (const auto type = entry.properties.find("Type"); type != entry.properties.end()) {
      elementAt(*row) = elementOf(type->second);
    }
  });
  for (Item row = index_.endOf(root); --row > root;) {
    if (elementAt(row) == Element::kSubequipment) elementAt(parentOf(row)) = Element::kEquipment;
    branches_[row] = elementAt(row) == Element::kBranch;
  }
  // A file that is exported from one piece of equipment still has a row for it.
  elementAt(root) = Element::kOther;

  for (Item row = root + 1; row < index_.endOf(root); ++row) {
    if (const Item above = items_[parentOf(row)]; elementAt(above) == Element::kEquipment) {
      items_[row] = above;
    } else if (elementAt(row) == Element::kPrimitive) {
      Item named = row;
      while (parentOf(named) != root && !ownerIn(index_.nameOf(named)).empty()) named = parentOf(named);
      items_[row] = named;
    }
  }
}

void Items::gatherMatches(std::size_t source, const std::string& globs, const std::stop_token& stop) {
  const std::vector<ItemPattern> patterns = itemPatternsOf(globs);
  const Item root = index_.sources()[source];
  std::vector<bool> matched(index_.endOf(root) - root);
  index_.forEachEntry(source, stop, [&](const TreeEntry& entry, std::optional<Item> row) {
    if (!row) return;
    const std::string path = index_.pathOf(*row);
    matched[*row - root] =
        std::ranges::any_of(patterns, [&](const ItemPattern& own) { return own.matches(entry, path); });
  });
  for (Item row = root + 1; row < index_.endOf(root); row = matched[row - root] ? index_.endOf(row) : row + 1) {
    if (matched[row - root]) std::fill(items_.begin() + row, items_.begin() + index_.endOf(row), row);
  }
}

void Items::identifyGroups(std::size_t source) {
  const Item root = index_.sources()[source];
  std::unordered_map<std::string, std::uint64_t> namesakes;
  for (Item row = root + 1; row < index_.endOf(root); ++row) {
    if (const Item item = items_[row]; index_.isPart(row) && !index_.isPart(item) && !groupIds_.contains(item)) {
      const std::string path = index_.pathOf(item);
      groupIds_[item] = hashOf(path, namesakes[path]++);
      groupsById_[groupIds_[item]] = item;
    }
  }
}

std::vector<Item> Items::partsOf(Item item) const {
  std::vector<Item> parts;
  for (Item row = item; row < index_.endOf(item); ++row) {
    if (index_.isPart(row) && items_[row] == item) parts.push_back(row);
  }
  return parts;
}

PartSet Items::setOf(Item item) const {
  PartSet parts;
  for (const Item part : partsOf(item)) parts.add(part);
  return parts;
}

std::uint64_t Items::idOf(Item item) const { return index_.isPart(item) ? index_.idOf(item) : groupIds_.at(item); }

std::optional<Item> Items::find(std::uint64_t id) const {
  const auto group = groupsById_.find(id);
  return group != groupsById_.end() ? group->second : index_.find(id);
}

std::optional<Item> Items::branchOf(Item part) const {
  std::optional<Item> row = part;
  while (row && !branches_[*row]) row = index_.parentOf(*row);
  return row;
}

}  // namespace gangway::query
