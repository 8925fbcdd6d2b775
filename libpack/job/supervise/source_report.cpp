#include "libpack/job/supervise/source_report.h"

#include <fmt/core.h>
#include <set>
#include <stdexcept>

#include "libpack/import/float_grain.h"
#include "libpack/import/process/import_job.h"

namespace gangway::packing {
namespace {

constexpr std::string_view kAcceptRemedy = "; export it again, or take it as it is with --accept ";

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

void lose(const SpoolSummary::SomeParts& parts, const std::string& cause, ReadLog& log) {
  // A reader may have named the same part for the same cause.
  std::set<std::string> named;
  for (const ReadLog::LostPart& lost : log.lostParts) {
    if (lost.cause == cause) named.insert(lost.part);
  }
  for (const std::string& part : parts.names) {
    if (!named.contains(part)) log.lostParts.push_back({part, cause});
  }
  if (parts.count > parts.names.size())
    log.lostParts.push_back({fmt::format("{} more parts", parts.count - parts.names.size()), cause});
}

}  // namespace

std::vector<Omission> SourceReport::omissions() const {
  if (failure) return {{.source = name, .cause = *failure}};
  std::vector<Omission> all;
  all.reserve(log.lostParts.size());
  for (const ReadLog::LostPart& lost : log.lostParts) all.push_back({name, lost.part, lost.cause});
  for (const ReadLog::LostPart& flaw : log.flaws) all.push_back({name, flaw.part, withRemedyForFlaw(flaw.cause, name)});
  return all;
}

std::vector<Omission> SourceReport::losses() const {
  std::vector<Omission> all = omissions();
  if (decline) all.push_back({name, decline->part, withRemedyForFlaw(decline->cause, name)});
  return all;
}

std::string withRemedyForFlaw(const std::string& cause, const std::string& source) {
  const char* quote = source.find(' ') == std::string::npos ? "" : "'";
  return fmt::format("{0}{1}{2}{3}{2}", cause, kAcceptRemedy, quote, source);
}

bool isCauseOfFlaw(const std::string& cause) { return cause.find(kAcceptRemedy) != std::string::npos; }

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
  ReadLog& log = report.log;
  if (summary.brokenTriangles > 0)
    log.notDrawn["triangles that are not finite or out of range"] += summary.brokenTriangles;
  lose(summary.brokenParts, "it has corners that are not finite or out of range; export it again", log);
  lose(summary.vanishedParts, "it is thinner than the tolerance; give a smaller --tolerance", log);
  lose(summary.deformedParts, deformedByFloats(summary.coarsestStepMetres), log);
  return report;
}

}  // namespace gangway::packing
