#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/json_output.h"
#include "cmd/long_job.h"
#include "cmd/print.h"
#include "cmd/publication.h"
#include "cmd/query_arguments.h"
#include "formats/store/store.h"
#include "libpack/publish/single_file.h"
#include "libpack/publish/site_folder.h"
#include "libpack/publish/subset.h"
#include "libquery/narrow/chosen_parts.h"
#include "libquery/narrow/narrow.h"
#include "viewer/session/marks/view_marks.h"

namespace gangway::cmd {
namespace {

/// The least that some well-known static hosts allow a site.
constexpr std::uint64_t kUsualHostFiles = 20'000;
constexpr std::uint64_t kUsualHostBytes = 1'000'000'000;

class PublishCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"publish", "Write a web site that shows a store in any browser", "gangway publish plant.gway --out site"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to publish", store_, Arguments::Count::kRequired);
    arguments.path("-o,--out", "DIR", "The site's folder, or with --single the file", out_,
                   Arguments::Count::kRequired);
    arguments.flag("--single", "Write one HTML file, of at most 25 MB, that opens from a mail", single_);
    declareQuery(arguments, "--where", "Publish these parts, and nothing of any other", where_);
    arguments.value("--view", "NAME", "Publish only the parts that this saved view shows, and open on it",
                    [this](const std::string& text) { view_ = text; });
    arguments.flag("--json", "Print what was written, kept and removed as JSON", json_);
    arguments.group = "With --where or --view";
    declareLimits(arguments, limits_);
  }

  ExitStatus run() override {
    packing::WebViewer viewer = packing::findWebViewer();
    const Store store(store_);
    const query::ReviewFiles files = readReviewFiles(store);
    std::optional<Choice> choice;
    if (where_ || view_) choose(choice.emplace(store), files.views);

    packing::PublishReport report;
    const auto job = [&](const packing::BuildProgress& progress) {
      if (single_) {
        packing::SingleFile file(out_, std::move(viewer));
        const Publish publish = [&](const Store& shown, const packing::Publication& publication) {
          report = file.publish(shown, publication, progress);
        };
        // The guess is from the old store's bytes, and the same triangles may pack better, above all if it is of
        // format 1.
        const auto checkRoom = [&](std::uint64_t guessedBytes) { file.checkRoomFor(guessedBytes / 3 * 2); };
        if (!choice) return publish(store, publicationOf(store, files));
        return publishChoice(*choice, files, ScratchFolder(), checkRoom, publish, progress);
      }
      packing::SiteFolder folder(out_, progress);
      const Publish publish = [&](const Store& shown, const packing::Publication& publication) {
        report = folder.publish({shown, publication, std::move(viewer)},
                                choice ? std::optional(scopeOf(*choice)) : std::nullopt);
      };
      if (!choice) return publish(store, publicationOf(store, files));
      publishChoice(*choice, files, folder.makeScratch(), {}, publish, progress);
    };
    if (!runLongJob({}, job, "what was published before is still there")) return ExitStatus::kFailed;
    print(report, choice ? choice->ids.size() : store.manifest().parts());
    return ExitStatus::kDone;
  }

 private:
  struct Choice {
    explicit Choice(const Store& store) : index(store) {}

    query::PartIndex index;
    /// In order.
    std::vector<PartId> ids;
  };
  using Publish = std::function<void(const Store&, const packing::Publication&)>;

  void choose(Choice& choice, const ViewsFile& views) const {
    const query::PartIndex& index = choice.index;
    std::vector<std::string> warnings;
    query::PartSet parts = index.all();
    try {
      if (where_) parts = query::partsChosenBy(index, *where_, warnings);
    } catch (const query::QueryError& error) {
      throw UsageError(error.what());
    }
    if (view_) parts &= query::partsSeenIn(index, viewer::viewNamed(views, *view_, viewsFileOf(store_)), warnings);
    for (const Omission& omission : index.store().manifest().omitted) {
      if (!omission.part) warnings.push_back(omission.source + " could not be packed, which visitors are not told");
    }
    std::ranges::for_each(warnings, printWarning);
    if (parts.empty())
      throw FileError(store_, "none of its parts is chosen, so nothing was published", "check --where and --view");
    parts.forEach([&](query::Item part) { choice.ids.push_back(index.idOf(part)); });
    std::ranges::sort(choice.ids);
  }

  [[nodiscard]] packing::Scope scopeOf(const Choice& choice) const {
    return {hashOf(where_ ? where_->text() : "", hashOf(view_.value_or(""))) | 1,
            [&choice](PartId id) { return std::ranges::binary_search(choice.ids, id); }};
  }

  void publishChoice(const Choice& choice, const query::ReviewFiles& files, const ScratchFolder& scratch,
                     const std::function<void(std::uint64_t)>& onGuess, const Publish& publish,
                     const packing::BuildProgress& progress) const {
    const Store& whole = choice.index.store();
    const File file = File::create(scratch / "chosen.gway");
    const packing::Limits limits = packing::withDefaults(limits_);
    packing::onBuilderThreads(limits, [&] {
      packing::buildSubset({whole, scopeOf(choice).holds, scratch.path(), onGuess}, file, progress);
    });
    const Store subset(file);
    const query::Narrowed narrowed = query::narrow(files, choice.index, query::PartIndex(subset), view_.value_or(""));
    packing::Publication publication = publicationOf(whole, narrowed.files);
    publication.selection = true;
    publication.start = narrowed.start;
    publish(subset, publication);
    tellWhatStayed(files, narrowed);
    if (const std::optional<std::string> warning = packing::checkOwnPeak(limits)) printWarning(*warning);
  }

  static void tellWhatStayed(const query::ReviewFiles& files, const query::Narrowed& narrowed) {
    const auto tell = [](std::size_t count, std::string_view one, std::string_view many = {}) {
      if (count > 0) printMessage(fmt::format("left out {}, about other parts", counted(count, one, many)));
    };
    const query::ReviewFiles& kept = narrowed.files;
    tell(files.views.views.size() - kept.views.views.size(), "view");
    tell(files.views.sets.size() - kept.views.sets.size(), "set");
    if (files.clashes && kept.clashes)
      tell(files.clashes->clashes.size() - kept.clashes->clashes.size(), "clash", "clashes");
    tell(narrowed.withheldTexts, "title, note or comment", "titles, notes or comments");
  }

  void print(const packing::PublishReport& report, std::uint64_t parts) const {
    const std::uint64_t bytes = report.written.bytes + report.kept.bytes;
    const std::uint64_t files = report.written.files + report.kept.files;
    if (files + report.earlier.files > kUsualHostFiles || bytes + report.earlier.bytes > kUsualHostBytes) {
      printWarning(
          fmt::format("the site has {} in {}, and some static hosts take at most 20,000 files or 1 GB; check "
                      "yours, or choose fewer parts with --where",
                      readableBytes(bytes + report.earlier.bytes), counted(files + report.earlier.files, "file")));
    }
    const std::string page = single_ ? out_ : out_ / packing::Site::kPage;
    if (json_) {
      const auto countOf = [](const packing::FileCount& count) {
        return Json{{"files", count.files}, {"bytes", count.bytes}};
      };
      return printJson({{"page", page},
                        {"parts", parts},
                        {"written", countOf(report.written)},
                        {"kept", countOf(report.kept)},
                        {"earlier", countOf(report.earlier)},
                        {"removed", countOf(report.removed)}});
    }
    fmt::print("Published {}: {}, {}", printable(page), counted(parts, "part"), readableBytes(bytes));
    if (!single_) {
      fmt::print(" in {} ({} written, {} removed)", counted(files, "file"), withCommas(report.written.files),
                 withCommas(report.removed.files));
    }
    fmt::print("\n");
  }

  std::filesystem::path store_;
  std::filesystem::path out_;
  bool single_ = false;
  std::optional<query::Where> where_;
  std::optional<std::string> view_;
  bool json_ = false;
  packing::Limits limits_;
};

const bool kPublishRegistered = registerCommand<PublishCommand>();

}  // namespace
}  // namespace gangway::cmd
