#include "viewer/desktop/open/opener.h"

#include <utility>

#include "formats/documents/saved_view.h"
#include "formats/store/store.h"
#include "viewer/desktop/open/recent_files.h"

namespace gangway::viewer::desktop {
namespace {

constexpr const char* kRecentName = "recent";

std::string lastLinesOf(const std::vector<std::string>& messages) {
  constexpr std::size_t kMostLines = 8;
  std::string text;
  for (std::size_t i = messages.size() - std::min(messages.size(), kMostLines); i < messages.size(); ++i) {
    text += "\n" + messages[i];
  }
  return text;
}

}  // namespace

Opener::Opener(std::filesystem::path program, UserFolders folders, std::vector<std::filesystem::path> allowedFolders)
    : program_(std::move(program)),
      folders_(std::move(folders)),
      allowedFolders_(std::move(allowedFolders)),
      recent_(readRecentFiles(folders_.state / kRecentName)) {}

void Opener::open(const OpenRequest& request) {
  job_.reset();
  ready_.reset();
  request_ = request.normalised();
  if (request.namesStore()) {
    ready_ = Opened{std::make_shared<const Store>(request.paths[0]), request_};
    return;
  }
  for (const std::filesystem::path& path : request.paths) {
    if (std::error_code error; !std::filesystem::exists(path, error)) {
      throw FileError(path, error ? error.message() : "there is no such file or folder", "check the name");
    }
    if (OpenRequest{{path}}.namesStore()) {
      throw FileError(path, "a store is opened by itself", "join stores with `gangway merge`");
    }
  }
  job_ = std::make_unique<PackJob>(program_, request_, cachedStore(), allowedFolders_);
}

std::optional<Opener::Opened> Opener::poll() {
  if (const PackJob::Outcome outcome = job_ ? job_->poll() : PackJob::Outcome::kRunning;
      outcome != PackJob::Outcome::kRunning) {
    const std::unique_ptr<PackJob> job = std::move(job_);
    if (outcome == PackJob::Outcome::kCancelled) return std::nullopt;
    if (outcome == PackJob::Outcome::kFailed) {
      throw std::runtime_error(request_.title() + " could not be packed:" + lastLinesOf(job->messages()));
    }
    ready_ = Opened{std::make_shared<const Store>(cachedStore()), request_, keepViewsOutOfCache(), job->messages()};
  }
  if (ready_) remember();
  return std::exchange(ready_, std::nullopt);
}

void Opener::cancel() {
  if (job_) job_->cancel();
}

std::filesystem::path Opener::cachedStore() const { return folders_.cache / cacheNameOf(request_) / "model.gway"; }

/// A cache may be emptied at any time, and views are the user's work. A link beside the store lets `render --view` find
/// them.
std::filesystem::path Opener::keepViewsOutOfCache() const {
  std::filesystem::path file = viewsFileOf(folders_.data / cacheNameOf(request_));
  // If the folder cannot be made, saving a view fails and says why.
  std::error_code ignored;
  std::filesystem::create_directories(folders_.data, ignored);
  std::filesystem::create_symlink(file, viewsFileOf(cachedStore()), ignored);
  return file;
}

void Opener::remember() {
  try {
    addRecentFile(folders_.state / kRecentName, request_);
  } catch (const FileError&) {
    // With a read-only home folder there are no recent files, which is no reason to trouble the user at each start.
    return;
  }
  recent_ = readRecentFiles(folders_.state / kRecentName);
}

}  // namespace gangway::viewer::desktop
