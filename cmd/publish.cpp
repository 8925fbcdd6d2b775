#include <fmt/core.h>

#include "cmd/long_job.h"
#include "cmd/print.h"
#include "cmd/publication.h"
#include "formats/store/store.h"
#include "libpack/publish/site_folder.h"

namespace gangway::cmd {
namespace {

class PublishCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"publish", "Write a web site that shows a store in any browser", "gangway publish plant.gway --out site"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to publish", store_, Arguments::Count::kRequired);
    arguments.path("-o,--out", "DIR", "The site's folder", out_, Arguments::Count::kRequired);
  }

  ExitStatus run() override {
    packing::WebViewer viewer = packing::findWebViewer();
    const Store store(store_);
    const packing::Site site(store, publicationOf(store, readReviewFiles(store)), std::move(viewer));
    packing::PublishReport report;
    const auto job = [&](const packing::BuildProgress& progress) {
      report = packing::SiteFolder(out_, progress).publish(site, std::nullopt);
    };
    if (!runLongJob({}, job)) return ExitStatus::kFailed;
    fmt::print("Published {}: {} written, {} kept, {} removed\n", printable(out_.string()),
               counted(report.written.files, "file"), withCommas(report.kept.files), withCommas(report.removed.files));
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  std::filesystem::path out_;
};

const bool kPublishRegistered = registerCommand<PublishCommand>();

}  // namespace
}  // namespace gangway::cmd
