#include "libpack/job/source_report.h"

#include <fmt/core.h>
#include <stdexcept>

#include "libpack/import/process/import_job.h"

namespace gangway {
namespace {

std::string whyNothingIsDrawn(const ImportResult& result) {
  if (result.summary.triangles > 0) return "none of its coordinates is a usable number; export it again";
  if (!result.log.lostParts.empty()) return "none of its parts could be read: " + result.log.lostParts.front().cause;
  std::string others;
  for (const auto& [noun, count] : result.log.notDrawn) {
    if (count > 0) others += fmt::format("{}{}: {}", others.empty() ? " (" : ", ", noun, count);
  }
  return fmt::format("it holds no surfaces that can be drawn{}; export it with its solids as meshes, or as STEP",
                     others.empty() ? "" : others + ")");
}

void describeBrokenParts(const SpoolSummary& summary, ReadLog& log) {
  const SpoolSummary::SomeParts& broken = summary.brokenParts;
  if (broken.count == 0) return;
  log.notDrawn["triangles that are not finite or out of range"] += summary.brokenTriangles;
  log.warnings.push_back(fmt::format(
      "triangles with corners that are not finite or out of range are not drawn: {} in '{}'{}", summary.brokenTriangles,
      broken.names.front(), broken.count > 1 ? fmt::format(" and {} more", broken.count - 1) : ""));
}

void describeVanishedParts(const SpoolSummary::SomeParts& vanished, ReadLog& log) {
  for (const std::string& part : vanished.names) {
    log.warnings.push_back(fmt::format(
        "part '{}' is thinner than the tolerance, so nothing of it is drawn; give a smaller --tolerance", part));
  }
  if (vanished.count == vanished.names.size()) return;
  log.warnings.push_back(
      fmt::format("{} more parts are thinner than the tolerance", vanished.count - vanished.names.size()));
}

}  // namespace

std::vector<Omission> SourceReport::omissions() const {
  if (failure) return {{.source = name, .cause = *failure}};
  std::vector<Omission> all;
  all.reserve(log.lostParts.size());
  for (const ReadLog::LostPart& lost : log.lostParts) all.push_back({name, lost.part, lost.cause});
  return all;
}

std::optional<std::string> failureOf(const ImportResult& result) {
  if (result.kind == ImportResult::Kind::kCannotWork) throw std::runtime_error(result.cause);
  if (result.kind == ImportResult::Kind::kUnreadable) return result.cause;
  return result.summary.bounds.empty() ? std::optional(whyNothingIsDrawn(result)) : std::nullopt;
}

SourceReport reportOf(const std::string& name, const ImportResult& result) {
  const SpoolSummary& summary = result.summary;
  SourceReport report{.name = name,
                      .log = result.log,
                      .parts = summary.parts,
                      .triangles = summary.triangles,
                      .bounds = summary.bounds};
  describeBrokenParts(summary, report.log);
  describeVanishedParts(summary.vanishedParts, report.log);
  return report;
}

}  // namespace gangway
