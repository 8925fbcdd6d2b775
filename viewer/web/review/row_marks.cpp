#include "viewer/web/review/row_marks.h"

#include <fmt/core.h>

#include "libbase/json/json_value.h"
#include "viewer/web/core/values.h"

namespace gangway::viewer::web {
namespace {

/// The lengths of runs of rows that are out of it and in it, by turns.
std::vector<query::Item> runsOf(const query::PartSet& parts) {
  std::vector<query::Item> runs;
  query::Item end = 0;
  parts.forEach([&](query::Item part) {
    if (runs.empty() || part > end) runs.insert(runs.end(), {part - end, 0});
    ++runs.back();
    end = part + 1;
  });
  return runs;
}

query::PartSet partsIn(const std::vector<JsonValue>& runs, query::Item rows) {
  query::PartSet parts;
  query::Item row = 0;
  for (std::size_t run = 0; run < runs.size(); ++run) {
    const query::Item end = row + static_cast<query::Item>(runs[run].number(0, rows - row));
    for (; run % 2 == 1 && row < end; ++row) parts.add(row);
    row = end;
  }
  return parts;
}

}  // namespace

bool needsManyReferences(const query::PartIndex& index, const Marks& marks) {
  constexpr std::size_t kMostReferences = 50;
  std::size_t count = 0;
  for (const query::PartSet& parts :
       {marks.isolating ? index.all() - marks.hidden : marks.hidden, marks.ghosted, marks.selected})
    count += query::refsOf(index, parts).size();
  for (const Recolouring& entry : marks.colours) count += query::refsOf(index, entry.parts).size();
  return count > kMostReferences;
}

Json rowMarksOf(const query::PartIndex& index, const Marks& marks) {
  Json colours = Json::array();
  for (const Recolouring& entry : marks.colours)
    colours.push_back({{"colour", entry.colour}, {"rows", runsOf(entry.parts)}});
  return {{"store", fmt::format("{:016x}", index.store().contentHash())},
          {"isolating", marks.isolating},
          {"hidden", runsOf(marks.hidden)},
          {"ghosted", runsOf(marks.ghosted)},
          {"selected", runsOf(marks.selected)},
          {"colours", colours}};
}

bool applyRowMarks(ReviewSession& session, const std::string& text) {
  const query::PartIndex& index = *session.index();
  const JsonValue::Json json = JsonValue::Json::parse(text, nullptr, false);
  const JsonValue marks(json, "The address");
  if (marks["store"].hexadecimal("", 16) != index.store().contentHash()) return false;
  const query::PartSet hidden = partsIn(marks.list("hidden"), index.size());
  marks["isolating"].truth() ? session.isolate(index.all() - hidden) : session.hide(hidden);
  session.ghost(partsIn(marks.list("ghosted"), index.size()));
  for (const JsonValue& entry : marks.list("colours")) {
    const std::uint64_t rgb = entry["colour"].hexadecimal("#", 6);
    session.recolour(partsIn(entry.list("rows"), index.size()),
                     Colour{static_cast<std::uint8_t>(rgb >> 16), static_cast<std::uint8_t>(rgb >> 8),
                            static_cast<std::uint8_t>(rgb)});
  }
  session.select(partsIn(marks.list("selected"), index.size()));
  return true;
}

}  // namespace gangway::viewer::web
