#include "libquery/narrow/narrow.h"

#include <algorithm>
#include <set>

#include "formats/store/part_table.h"
#include "formats/store/store.h"
#include "libbase/text/folding.h"
#include "libidentity/recogniser.h"
#include "libquery/narrow/withhold.h"
#include "libquery/parts/items.h"
#include "libquery/parts/joins.h"
#include "libquery/parts/search.h"
#include "libquery/probe/measure_again.h"

namespace gangway::query {
namespace {

/// Makes every reference afresh from the subset, so that no path, count or evidence comes from the whole.
class Narrower {
 public:
  Narrower(const PartIndex& whole, const PartIndex& subset) : whole_(whole), subset_(subset) {
    std::size_t source = 0;
    subset.all().forEach([&](Item part) {
      const std::optional<Item> row = whole.find(subset.idOf(part), source);
      if (!row) return;
      source = whole.sourceOf(*row);
      chosen_.add(*row);
      rows_.emplace(*row, part);
    });
  }

  /// Unless it is `wanted` anyway, it must be about chosen parts alone: those that it selects or measures, or if there
  /// are none, all that it shows.
  [[nodiscard]] std::optional<SavedView> viewOf(SavedView view, bool wanted) const {
    const RefFinder finder(whole_, refsIn(view));
    const PartSet shown = (view.isolated ? finder.partsOf(*view.isolated) : whole_.all()) - finder.partsOf(view.hidden);
    const PartSet ghosted = finder.partsOf(view.ghosted) & shown;
    PartSet subject = finder.partsOf(view.selected);
    for (const Measurement& measurement : view.measurements) subject |= finder.partsOf(measurement.parts);
    if (!wanted && !isChosen(subject.empty() ? shown - ghosted : subject)) return std::nullopt;

    SavedView narrowed = view;
    narrowed.isolated.reset();
    narrowed.hidden = refsFor(chosen_ - shown);
    narrowed.ghosted = refsFor(ghosted);
    narrowed.selected = refsFor(finder.partsOf(view.selected));
    narrowed.colours.clear();
    for (const ColouredParts& entry : view.colours) {
      if (PartRefs refs = refsFor(finder.partsOf(entry.parts)); !refs.empty())
        narrowed.colours.push_back({entry.colour, std::move(refs)});
    }
    narrowed.measurements.clear();
    for (Measurement& measurement : measureAgain(whole_, finder, view.measurements, {})) {
      if (moveToSubset(measurement)) narrowed.measurements.push_back(std::move(measurement));
    }
    subset_.recogniser().addEvidence(narrowed);
    return narrowed;
  }

  /// A query may name anything, so it gives way to the parts that it finds.
  [[nodiscard]] std::optional<SavedSet> setOf(SavedSet set) const {
    const PartSet parts =
        set.query ? search(whole_, *set.query).parts : RefFinder(whole_, refsIn(set)).partsOf(set.parts);
    return isChosen(parts) ? std::optional(SavedSet{.name = set.name, .parts = refsFor(parts)}) : std::nullopt;
  }

  [[nodiscard]] ClashList clashesOf(const ClashList& list) const {
    ClashList narrowed{
        .untested = {"parts that are not in this publication, and whatever else its publisher left untested"},
        .when = list.when,
        .outdated = list.outdated};
    const Items wholeItems(whole_);
    const Items subsetItems(subset_);
    const auto moveItem = [&](ClashItem& item) {
      // If the run is of another store, its id may since have gone to another item.
      const std::optional<Item> row = wholeItems.find(item.id);
      if (!row || whole_.pathOf(*row) != item.path) return false;
      const std::vector<Item> parts = wholeItems.partsOf(*row);
      if (parts.empty() || !std::ranges::all_of(parts, [&](Item part) { return chosen_.has(part); })) return false;
      const Item own = subsetItems.of(rows_.at(parts.front()));
      item = {subsetItems.idOf(own), item.shape, std::string(subset_.nameOf(own)), subset_.pathOf(own), item.source};
      return true;
    };
    for (Clash clash : list.clashes) {
      if (std::ranges::all_of(clash.items, moveItem)) narrowed.clashes.push_back(std::move(clash));
    }
    return narrowed;
  }

  /// With only the rows, the columns and the colours that the subset uses.
  [[nodiscard]] JoinedTable tableOf(const JoinedTable& table) const {
    std::set<std::string> keys;
    for (std::size_t source = 0; source < subset_.sources().size(); ++source) {
      subset_.forEachEntry(source, {}, [&](const TreeEntry& entry, std::optional<Item> /*row*/) {
        for (const std::string& key : joinKeysOf(entry.name, entry.properties, table.on)) {
          if (table.rows.contains(key)) keys.insert(key);
        }
      });
    }
    JoinedTable narrowed{table.on};
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      if (std::ranges::all_of(keys, [&](const std::string& key) { return table.rows.at(key)[column].empty(); }))
        continue;
      narrowed.columns.push_back(table.columns[column]);
      for (const std::string& key : keys) {
        const std::string& value = narrowed.rows[key].emplace_back(table.rows.at(key)[column]);
        if (const auto colour = table.colours.find(folded(value)); colour != table.colours.end())
          narrowed.colours.insert(*colour);
      }
    }
    return narrowed;
  }

 private:
  [[nodiscard]] bool isChosen(const PartSet& parts) const { return !parts.empty() && (parts - chosen_).empty(); }

  /// For those of the whole's `parts` that are chosen.
  [[nodiscard]] PartRefs refsFor(const PartSet& parts) const {
    PartSet own;
    (parts & chosen_).forEach([&](Item part) { own.add(rows_.at(part)); });
    return refsOf(subset_, own);
  }

  /// False unless it is known to have been taken on chosen parts alone.
  bool moveToSubset(Measurement& measurement) const {
    if (measurement.outdated || !measurement.anchored()) return false;
    measurement.modelHash.reset();
    return std::ranges::all_of(measurement.parts, [&](PartRef& ref) {
      const std::optional<Item> row = subset_.find(ref.id);
      if (row) ref = {.path = subset_.pathOf(*row), .id = ref.id};
      return row.has_value();
    });
  }

  const PartIndex& whole_;
  const PartIndex& subset_;
  /// Rows of the whole, and what each is in the subset.
  PartSet chosen_;
  std::unordered_map<Item, Item> rows_;
};

}  // namespace

Narrowed narrow(const ReviewFiles& files, const PartIndex& whole, const PartIndex& subset, const std::string& start) {
  const Narrower narrower(whole, subset);
  Narrowed narrowed{.start = start};
  ReviewFiles& own = narrowed.files;
  for (const SavedView& view : files.views.views) {
    if (std::optional<SavedView> kept = narrower.viewOf(view, view.name == start))
      own.views.views.push_back(std::move(*kept));
  }
  for (const SavedSet& set : files.views.sets) {
    if (std::optional<SavedSet> kept = narrower.setOf(set)) own.views.sets.push_back(std::move(*kept));
  }
  if (files.clashes) own.clashes = narrower.clashesOf(*files.clashes);
  for (const auto& [name, table] : files.tables) {
    if (JoinedTable kept = narrower.tableOf(table); !kept.rows.empty()) own.tables[name] = std::move(kept);
  }
  for (const SourceRecord& source : subset.store().manifest().sources) {
    if (const auto date = files.staleDates.find(source.name); date != files.staleDates.end())
      own.staleDates.insert(*date);
  }
  withholdMentions(narrowed, whole, subset);
  return narrowed;
}

}  // namespace gangway::query
