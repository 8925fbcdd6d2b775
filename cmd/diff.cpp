#include "libquery/diff/diff.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/command.h"
#include "cmd/json_output.h"
#include "cmd/print.h"
#include "cmd/values.h"
#include "libquery/diff/item_changes.h"

namespace gangway::cmd {
namespace {

const char* nameOf(query::Change change) { return query::kChangeNames.at(static_cast<std::size_t>(change)); }
const char* statusOf(const query::SourceChange& source) {
  return query::SourceChange::kStatusNames.at(static_cast<std::size_t>(source.status));
}

using Value = std::optional<std::string>;

std::vector<query::PropertyChange> differingProperties(const query::PartChange& part) {
  if (!part.before || !part.after) return {};
  return query::sideBySide(part.before->properties, part.after->properties, true);
}

Json propertiesJson(const std::vector<query::PropertyChange>& rows) {
  const auto json = [](const Value& value) { return value ? Json(*value) : Json(); };
  Json properties = Json::object();
  for (const auto& [key, before, after] : rows) properties[key] = {{"old", json(before)}, {"new", json(after)}};
  return properties;
}

std::string propertiesText(const std::vector<query::PropertyChange>& rows) {
  const auto shown = [](const Value& value) { return value ? "'" + *value + "'" : "not set"; };
  std::string text;
  for (const auto& [key, before, after] : rows)
    text += fmt::format("{}{} is {}, was {}", text.empty() ? "" : "; ", key, shown(after), shown(before));
  return text;
}

std::string stepText(const Box& before, const Box& after) {
  const glm::dvec3 step = after.centre() - before.centre();
  return fmt::format("by {:.4f}, {:.4f}, {:.4f} m", step.x, step.y, step.z);
}

Json versionJson(const std::optional<Part>& part) {
  if (!part) return nullptr;
  const glm::dvec4 colour = srgbOf(part->colour);
  return {{"id", fmt::format("{:016x}", part->id)},
          {"path", part->path},
          {"colour", {colour.x, colour.y, colour.z, colour.w}},
          {"triangles", part->triangles},
          {"bounds", jsonOf(part->bounds)}};
}

void printPartAsJson(const query::PartChange& change) {
  const Part& part = change.after ? *change.after : *change.before;
  Json changes = Json::array();
  for (const query::Change kind : change.changes) changes.push_back(nameOf(kind));
  printJson({{"kind", "part"},
             {"changes", changes},
             {"id", fmt::format("{:016x}", part.id)},
             {"name", part.name},
             {"path", part.path},
             {"source", part.source},
             {"old", versionJson(change.before)},
             {"new", versionJson(change.after)},
             {"properties", propertiesJson(differingProperties(change))}});
}

Json countsJson(const query::DiffCounts& counts) {
  Json json;
  for (std::size_t i = 0; i < query::kChangeNames.size(); ++i) json[query::kChangeNames[i]] = counts.changed[i];
  json["unchanged"] = counts.unchanged;
  return json;
}

void printSourceAsJson(const query::SourceChange& source) {
  if (source.status == query::SourceChange::Status::kUnchanged) return;
  Json omitted = Json::array();
  for (const Omission& omission : source.omitted)
    omitted.push_back({{"part", *omission.part}, {"cause", omission.cause}});
  printJson({{"kind", "source"},
             {"source", source.source},
             {"status", statusOf(source)},
             {"old_source", source.oldSource ? Json(*source.oldSource) : Json()},
             {"cause", source.cause.empty() ? Json() : Json(source.cause)},
             {"omitted", omitted},
             {"counts", countsJson(source.counts)}});
}

std::string detailOf(query::Change change, const query::PartChange& part) {
  if (change == query::Change::kMissing) return "it may only have been left out";
  if (!part.before || !part.after) return "";
  const Part& before = *part.before;
  const Part& after = *part.after;
  if (change == query::Change::kRenamed) return "was " + before.path;
  if (change == query::Change::kReshaped)
    return fmt::format("{} triangles, was {}", withCommas(after.triangles), withCommas(before.triangles));
  if (change == query::Change::kMoved) return stepText(before.bounds, after.bounds);
  if (change == query::Change::kRecoloured) {
    const auto hex = [](Colour c) { return fmt::format("#{:02x}{:02x}{:02x}{:02x}", c.red, c.green, c.blue, c.alpha); };
    return fmt::format("{}, was {}", hex(after.colour), hex(before.colour));
  }
  return propertiesText(differingProperties(part));
}

void printLine(std::string_view word, const std::string& subject, const std::string& detail) {
  fmt::print("{:<11} {}\n", word, printable(detail.empty() ? subject : fmt::format("{}  ({})", subject, detail)));
}

void printPartAsText(const query::PartChange& part) {
  for (const query::Change change : part.changes)
    printLine(nameOf(change), (part.after ? part.after : part.before)->path, detailOf(change, part));
}

void printSourceAsText(const query::SourceChange& source) {
  if (source.oldSource) printLine(statusOf(source), source.source, "the source was " + *source.oldSource);
  if (source.status == query::SourceChange::Status::kFailed || source.status == query::SourceChange::Status::kStale)
    printLine(statusOf(source), source.source, source.cause);
  for (const Omission& omission : source.omitted)
    printLine("left out", fmt::format("{}, part {}", source.source, *omission.part), omission.cause);
}

void printItem(const query::ItemChanges& all, const query::ItemChange& item, bool json) {
  Json changes = Json::array();
  for (std::size_t i = 0; i < item.changes.size(); ++i) {
    if (!item.changes[i]) continue;
    changes.push_back(query::kChangeNames.at(i));
    if (json) continue;
    std::string detail;
    if (static_cast<query::Change>(i) == query::Change::kMoved) detail = stepText(item.beforeBounds, item.afterBounds);
    if (static_cast<query::Change>(i) == query::Change::kProperties) detail = propertiesText(item.properties);
    printLine(query::kChangeNames.at(i), all.pathOf(item), detail);
  }
  if (!json) return;
  const auto version = [](const query::ItemChanges::Side& side, std::optional<query::Item> row, const Box& bounds) {
    if (!row) return Json();
    const std::vector<query::Item> parts = side.items.partsOf(*row);
    return Json{{"id", fmt::format("{:016x}", side.items.idOf(*row))},
                {"path", side.index.pathOf(*row)},
                {"parts", parts.size()},
                {"first_part", fmt::format("{:016x}", side.index.idOf(parts.front()))},
                {"bounds", jsonOf(bounds)}};
  };
  printJson({{"kind", "item"},
             {"changes", changes},
             {"name", all.nameOf(item)},
             {"label", all.labelOf(item)},
             {"path", all.pathOf(item)},
             {"source", all.sourceOf(item)},
             {"old", version(all.before(), item.before, item.beforeBounds)},
             {"new", version(all.after(), item.after, item.afterBounds)},
             {"properties", propertiesJson(item.properties)}});
}

class Diff : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"diff", "List the parts that changed between two stores", "gangway diff monday.gway tuesday.gway"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("old", "OLD", "The earlier store", before_, Arguments::Count::kRequired);
    arguments.path("new", "NEW", "The later store", after_, Arguments::Count::kRequired);
    arguments.flag("--json", "Print a line of JSON for each part and source that changed, then the totals", json_);
    arguments.value("--by", "part|item", "List items, with the largest changes of geometry first (default: part)",
                    [this](const std::string& text) {
                      if (text != "part" && text != "item") throw UsageError("give part or item");
                      byItem_ = text == "item";
                    });
    arguments.value("--memory", "SIZE", "Memory for sorting parts (default: 256M)",
                    [this](const std::string& text) { options_.memoryBytes = parseBytes(text); });
    arguments.path("--work", "DIR", "Folder for temporary files (default: $TMPDIR or /tmp)", options_.scratch);
  }

  ExitStatus run() override {
    const Store before(before_);
    const Store after(after_);
    const query::DiffVisitor visit{json_ ? printPartAsJson : printPartAsText,
                                   json_ ? printSourceAsJson : printSourceAsText};
    const query::DiffCounts counts = byItem_ ? listItems(before, after, visit) : diff(before, after, options_, visit);
    if (json_) {
      printJson({{"kind", "total"}, {"counts", countsJson(counts)}});
      return ExitStatus::kDone;
    }
    fmt::print("Parts: ");
    for (std::size_t i = 0; i < query::kChangeNames.size(); ++i) {
      const char* name =
          i == static_cast<std::size_t>(query::Change::kProperties) ? "with other properties" : query::kChangeNames[i];
      if (counts.changed[i] > 0) fmt::print("{} {}, ", withCommas(counts.changed[i]), name);
    }
    fmt::print("{} unchanged\n", withCommas(counts.unchanged));
    return ExitStatus::kDone;
  }

 private:
  [[nodiscard]] query::DiffCounts listItems(const Store& before, const Store& after,
                                            const query::DiffVisitor& visit) const {
    const query::ItemChanges changes(before, after, options_);
    for (const query::ItemChange& item : changes.all()) printItem(changes, item, json_);
    query::DiffCounts counts;
    for (const query::SourceChange& source : changes.sources()) {
      visit.source(source);
      counts += source.counts;
    }
    return counts;
  }

  std::filesystem::path before_;
  std::filesystem::path after_;
  query::DiffOptions options_;
  bool json_ = false;
  bool byItem_ = false;
};

const bool kDiffRegistered = registerCommand<Diff>();

}  // namespace
}  // namespace gangway::cmd
