#include "cmd/pack_summary.h"

#include <fmt/core.h>

#include <algorithm>

#include "cmd/print.h"
#include "cmd/progress.h"
#include "formats/store/stale_dates.h"

namespace gangway::cmd {
namespace {

/// For each source. The report has them all, and the store has every omission.
constexpr std::size_t kMostWarnings = 10;
constexpr std::size_t kMostLostParts = 20;
constexpr std::size_t kMostExtensions = 8;

void row(std::string_view label, const std::string& text) { fmt::print("  {:<15}{}\n", label, text); }

void printSome(const std::string& source, const std::vector<std::string>& messages, std::size_t most) {
  for (std::size_t i = 0; i < std::min(messages.size(), most); ++i) printMessage(messages[i]);
  if (messages.size() <= most) return;
  printMessage(
      fmt::format("{}: and {} more of these; --report lists them all", source, withCommas(messages.size() - most)));
}

void printWarnings(const packing::SourceReport& source) {
  std::vector<std::string> messages;
  for (const std::string& warning : source.log.warnings)
    messages.push_back(fmt::format("warning: {}: {}", source.name, warning));
  printSome(source.name, messages, kMostWarnings);
}

void printOmissions(const packing::SourceReport& source) {
  std::vector<std::string> messages;
  for (const Omission& omission : source.losses()) {
    const std::string part = omission.part ? fmt::format("some or all of part '{}' of ", *omission.part) : "";
    messages.push_back(fmt::format("left out {}{}: {}", part, source.name, omission.cause));
  }
  if (source.staleCause) {
    messages.insert(messages.begin(),
                    fmt::format("kept the last good {}, marked stale{}: {}", source.name,
                                sinceWhen({{source.name, source.staleSince}}, source.name), *source.staleCause));
  }
  if (source.failure && !source.includes.empty()) {
    messages.push_back(
        fmt::format("left out the {} that {} refers to", counted(source.includes.size(), "file"), source.name));
  }
  printSome(source.name, messages, kMostLostParts);
}

void printOtherFiles(const std::map<std::string, std::uint64_t>& counts) {
  if (counts.empty()) return;
  std::vector<std::pair<std::string, std::uint64_t>> commonest(counts.begin(), counts.end());
  std::ranges::stable_sort(commonest, std::greater(), [](const auto& entry) { return entry.second; });
  std::uint64_t files = 0;
  std::string kinds;
  for (std::size_t i = 0; i < commonest.size(); ++i) {
    const auto& [extension, count] = commonest[i];
    files += count;
    if (i < kMostExtensions)
      kinds += fmt::format("{}{} {}", i > 0 ? ", " : "", withCommas(count),
                           extension.empty() ? "with no extension" : extension);
  }
  printMessage(fmt::format("skipped {} ({}{})",
                           counted(files, "other file that is not a source", "other files that are not sources"), kinds,
                           commonest.size() > kMostExtensions ? " and more" : ""));
}

void printNotDrawn(const packing::PackReport& report) {
  std::map<std::string, std::uint64_t> totals;
  for (const packing::SourceReport& source : report.sources) {
    if (source.failure) continue;
    for (const auto& [noun, count] : source.log.notDrawn) totals[noun] += count;
  }
  std::string list;
  for (const auto& [noun, count] : totals) {
    if (count > 0) list += fmt::format("{}{} ({})", list.empty() ? "" : ", ", noun, withCommas(count));
  }
  if (!list.empty()) printMessage("not drawn: " + list);
}

void printGone(const packing::PackReport& report) {
  std::vector<std::string> messages;
  messages.reserve(report.gone.size() + report.renamed.size());
  for (const std::string& name : report.gone)
    messages.push_back(
        fmt::format("{} is gone: the earlier store had it, and it is no longer among the sources", name));
  for (const auto& [before, now] : report.renamed) messages.push_back(fmt::format("{} is now called {}", before, now));
  printSome("the earlier store", messages, kMostLostParts);
}

void printAnchor(const packing::PackReport& report) {
  const auto moved = std::ranges::count_if(report.sources, [](const packing::SourceReport& source) {
    return source.log.facts.contains(packing::kAnchorFact);
  });
  if (moved == 0 || !report.anchor) return;
  printMessage(
      fmt::format("moved {} into the frame of the anchor, {}, since their map conversions differ; "
                  "--no-georeference moves none",
                  counted(moved, "IFC source"), report.anchor->source));
}

void printStoreRows(const packing::BuildReport& build) {
  row("hierarchy",
      fmt::format("{}, {} at all levels", counted(build.nodes, "node"), counted(build.storedTriangles, "triangle")));
  const double bytesEach = static_cast<double>(build.storeBytes) / static_cast<double>(build.sourceTriangles);
  row("store", readableBytes(build.storeBytes) +
                   (build.sourceTriangles > 0 ? fmt::format(", {:.1f} bytes a source triangle", bytesEach) : ""));
}

}  // namespace

void printPackMessages(const packing::PackReport& report) {
  for (const std::string& warning : report.warnings) printMessage("warning: " + warning);
  for (const packing::SourceReport& source : report.sources) printWarnings(source);
  printAnchor(report);
  printGone(report);
  printOtherFiles(report.otherFiles);
  printNotDrawn(report);
  for (const packing::SourceReport& source : report.sources) printOmissions(source);
}

void printPackSummary(const packing::PackReport& report, const packing::BuildReport& build,
                      const std::filesystem::path& store) {
  const std::vector<Omission> omissions = report.omissions();
  const auto lostParts = static_cast<std::size_t>(
      std::ranges::count_if(omissions, [](const Omission& omission) { return omission.part.has_value(); }));
  const std::size_t lostSources = omissions.size() - lostParts;
  fmt::print("Packed {} in {}\n", printable(store.string()), readableSeconds(report.seconds));
  row("read", fmt::format("{}, {}, {}", counted(report.sources.size() - lostSources, "source"),
                          counted(build.parts, "part"), counted(build.sourceTriangles, "triangle")));
  if (!omissions.empty())
    row("left out", fmt::format("{}, {}", counted(lostSources, "source"), counted(lostParts, "part")));
  const auto stale = std::ranges::count_if(
      report.sources, [](const packing::SourceReport& source) { return source.staleCause.has_value(); });
  if (stale > 0) row("stale", counted(stale, "source"));
  const auto reused = std::ranges::count_if(report.sources, &packing::SourceReport::reused);
  if (reused > 0 || build.reusedRegions > 0) {
    row("reused", fmt::format("{}, {} of {}", counted(reused, "source"), withCommas(build.reusedRegions),
                              counted(build.regions, "region")));
  }
  row("partitioned", counted(build.partitionedObjects, "object"));
  if (build.subtrees > 0) row("shared", counted(build.subtrees, "placement"));
  row("clustered", counted(build.clusters, "cluster"));
  row("repartitioned", counted(build.leaves, "leaf", "leaves"));
  printStoreRows(build);
}

void printMergeSummary(std::size_t stores, const packing::BuildReport& build, const std::filesystem::path& store,
                       double seconds) {
  fmt::print("Merged {} in {}\n", printable(store.string()), readableSeconds(seconds));
  row("read", fmt::format("{}, {}, {}", counted(stores, "store"), counted(build.parts, "part"),
                          counted(build.sourceTriangles, "triangle")));
  row("copied", counted(build.subtrees, "subtree"));
  row("rebuilt", counted(build.leaves, "leaf", "leaves"));
  printStoreRows(build);
}

}  // namespace gangway::cmd
