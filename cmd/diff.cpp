#include "libquery/diff/diff.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/command.h"
#include "cmd/json_output.h"
#include "cmd/print.h"
#include "cmd/values.h"

namespace gangway::cmd {
namespace {

const char* nameOf(query::Change change) { return query::kChangeNames.at(static_cast<std::size_t>(change)); }
const char* statusOf(const query::SourceChange& source) {
  return query::SourceChange::kStatusNames.at(static_cast<std::size_t>(source.status));
}

using Value = std::optional<std::string>;

std::map<std::string, std::pair<Value, Value>> differingProperties(const Part& before, const Part& after) {
  std::map<std::string, std::pair<Value, Value>> values;
  for (const auto& [key, value] : before.properties) values[key].first = value;
  for (const auto& [key, value] : after.properties) values[key].second = value;
  std::erase_if(values, [](const auto& entry) { return entry.second.first == entry.second.second; });
  return values;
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
  Json properties = Json::object();
  if (change.before && change.after) {
    const auto json = [](const Value& value) { return value ? Json(*value) : Json(); };
    for (const auto& [key, values] : differingProperties(*change.before, *change.after))
      properties[key] = {{"old", json(values.first)}, {"new", json(values.second)}};
  }
  printJson({{"kind", "part"},
             {"changes", changes},
             {"id", fmt::format("{:016x}", part.id)},
             {"name", part.name},
             {"path", part.path},
             {"source", part.source},
             {"old", versionJson(change.before)},
             {"new", versionJson(change.after)},
             {"properties", properties}});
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
  if (change == query::Change::kMoved) {
    const glm::dvec3 step = after.bounds.centre() - before.bounds.centre();
    return fmt::format("by {:.4f}, {:.4f}, {:.4f} m", step.x, step.y, step.z);
  }
  if (change == query::Change::kRecoloured) {
    const auto hex = [](Colour c) { return fmt::format("#{:02x}{:02x}{:02x}{:02x}", c.red, c.green, c.blue, c.alpha); };
    return fmt::format("{}, was {}", hex(after.colour), hex(before.colour));
  }
  const auto shown = [](const Value& value) { return value ? "'" + *value + "'" : "not set"; };
  std::string text;
  for (const auto& [key, values] : differingProperties(before, after))
    text += fmt::format("{}{} is {}, was {}", text.empty() ? "" : "; ", key, shown(values.second), shown(values.first));
  return text;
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

class Diff : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"diff", "List the parts that changed between two stores", "gangway diff monday.gway tuesday.gway"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("old", "OLD", "The earlier store", before_, Arguments::Count::kRequired);
    arguments.path("new", "NEW", "The later store", after_, Arguments::Count::kRequired);
    arguments.flag("--json", "Print a line of JSON for each part and source that changed, then the totals", json_);
    arguments.value("--memory", "SIZE", "Memory for sorting parts (default: 256M)",
                    [this](const std::string& text) { options_.memoryBytes = parseBytes(text); });
    arguments.path("--work", "DIR", "Folder for temporary files (default: $TMPDIR or /tmp)", options_.scratch);
  }

  ExitStatus run() override {
    const Store before(before_);
    const Store after(after_);
    const query::DiffCounts counts =
        query::diff(before, after, options_,
                    {json_ ? printPartAsJson : printPartAsText, json_ ? printSourceAsJson : printSourceAsText});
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
  std::filesystem::path before_;
  std::filesystem::path after_;
  query::DiffOptions options_;
  bool json_ = false;
};

const bool kDiffRegistered = registerCommand<Diff>();

}  // namespace
}  // namespace gangway::cmd
