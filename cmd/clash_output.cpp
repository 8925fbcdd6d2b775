#include "cmd/clash_output.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cmd/json_output.h"
#include "cmd/long_job.h"
#include "cmd/print.h"
#include "cmd/values.h"
#include "formats/documents/bcf/bcf.h"
#include "formats/store/outputs.h"
#include "formats/store/store.h"
#include "libpack/job/output_checks.h"
#include "libquery/clash/clash_list.h"
#include "libquery/looks/review.h"
#include "viewer/session/marks/clash_marks.h"
#include "viewer/snapshot/snapshot.h"

namespace gangway::cmd {
namespace {

using query::Clash;

void printClashesAsText(std::span<const Clash> clashes, std::span<const query::ClashGroup> groups) {
  std::size_t next = 0;
  for (const query::ClashGroup& group : groups) {
    fmt::print("{} ({})\n", printable(group.heading), withCommas(group.end - next));
    for (; next < group.end; ++next) {
      const Clash& clash = clashes[next];
      fmt::print("  {:016x}  {:9}  {:9}  {:>15}  {}\n", clash.id, nameOf(clash.status), kindInWords(clash),
                 distanceInWords(clash), printable(titleOf(clash)));
    }
  }
  fmt::print("{}\n", query::summaryOf(clashes));
}

}  // namespace

void ClashOutput::declare(Arguments& arguments) {
  arguments.flag("--json", "Print a line of JSON for each clash", json_);
  arguments.path("--csv", "FILE", "Write a table for a spreadsheet", csv_);
  arguments.path("--html", "FILE", "Write a page with pictures", html_);
  arguments.path("--bcf", "FILE", "Write a BCF topic for each clash", bcf_);
  arguments.path("--pictures-to", "DIR", "Write the pictures there, as ID.png", pictureFolder_);
  const std::string groupings = fmt::format("{}", fmt::join(query::kClashGroupingNames, ", "));
  arguments.value("--group-by", "WHAT", "Group by one of: " + groupings, [this, groupings](const std::string& text) {
    const auto* found = std::ranges::find(query::kClashGroupingNames, text);
    if (found == query::kClashGroupingNames.end()) throw UsageError(fmt::format("'{}' is none of {}", text, groupings));
    grouping_ = static_cast<query::ClashGrouping>(found - query::kClashGroupingNames.begin());
  });
  arguments.value("--pictures", "N", "How many clashes of each status get a picture (default: 30)",
                  [this](const std::string& text) { pictures_ = parseInteger(text, 0, 1'000'000); });
}

void ClashOutput::check(std::vector<std::filesystem::path> inputs) const {
  for (const std::filesystem::path& output : {csv_, html_, bcf_}) {
    if (output.empty()) continue;
    refuseToReplace(output, inputs);
    refuseToReplaceStoreOrViews(output);
    output == bcf_ ? refuseToReplaceOtherThanBcf(output) : packing::checkReportOutput(output, {}, {});
    if (output.string().ends_with(".clashes.sqlite"))
      throw FileError(output, "that is the name of a file of tracked clashes", "choose another");
    const AtomicFile trial(output);
    inputs.push_back(output);
  }
}

void ClashOutput::write(const query::PartIndex& index, std::vector<Clash> clashes,
                        const std::vector<std::string>& untested) const {
  const bool allNew =
      std::ranges::all_of(clashes, [](const Clash& own) { return own.status == query::ClashStatus::kNew; });
  const std::vector<query::ClashGroup> groups =
      groupClashes(clashes, grouping_.value_or(allNew ? query::ClashGrouping::kTest : query::ClashGrouping::kStatus));
  // Files come first, since a reader that closes the pipe ends the program.
  if (!csv_.empty()) writeFileAtomically(csv_, query::clashesAsCsv(clashes));
  if (!html_.empty() || !bcf_.empty() || !pictureFolder_.empty()) writePictured(index, clashes, groups, untested);
  for (const std::string& what : untested) printMessage("not tested: " + what);
  if (!json_) return printClashesAsText(clashes, groups);
  printMessage(query::summaryOf(clashes));
  for (const Clash& clash : clashes) printJson(query::jsonOf(clash));
}

void ClashOutput::writePictured(const query::PartIndex& index, std::span<const Clash> clashes,
                                std::span<const query::ClashGroup> groups,
                                const std::vector<std::string>& untested) const {
  const query::Items items(index);
  const viewer::ClashMarker marker(index, items);
  const viewer::Photographer photographer = viewer::windowlessPhotographer(index.store());
  std::map<std::uint64_t, std::string> pictures;
  std::map<query::ClashStatus, std::size_t> taken;
  for (const Clash& clash : clashes) {
    if (taken[clash.status]++ >= pictures_) continue;
    if (marker.partsOf(clash.items[0]).empty() && marker.partsOf(clash.items[1]).empty()) continue;
    pictures[clash.id] =
        photographer(viewer::viewOf(clash), reviewOf(index, marker.marksOf(clash, Visibility::kHidden)));
  }
  if (!pictureFolder_.empty()) {
    std::filesystem::create_directories(pictureFolder_);
    for (const auto& [id, png] : pictures) writeFileAtomically(pictureFolder_ / fmt::format("{:016x}.png", id), png);
  }
  const auto pictureOf = [&](const Clash& clash) { return pictures.contains(clash.id) ? pictures.at(clash.id) : ""; };
  if (!html_.empty()) {
    const std::string title = "Clashes in " + index.store().path().filename().string();
    writeFileAtomically(html_, query::clashesAsHtml({title, clashes, groups, untested, pictureOf}));
  }
  if (bcf_.empty()) return;
  const Clash* current = nullptr;
  const auto issueAt = [&](std::size_t place) {
    current = &clashes[place];
    viewer::Marks marks = marker.marksOf(*current, Visibility::kHidden);
    marks.selected = marker.partsOf(current->items[0]) | marker.partsOf(current->items[1]);
    return viewer::MarkedView{viewer::viewOf(*current), std::move(marks)};
  };
  const auto snapshot = [&](const SavedView& /*view*/, const query::Review& /*review*/) { return pictureOf(*current); };
  std::ranges::for_each(viewer::exportIssues(index, clashes.size(), issueAt, bcf_, snapshot), printWarning);
}

}  // namespace gangway::cmd
