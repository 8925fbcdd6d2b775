#include "viewer/desktop/open/pack_job.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstring>
#include <system_error>

#include "libbase/file_error.h"

namespace gangway::viewer::desktop {
namespace {

constexpr std::size_t kMostMessages = 200;
/// What the dynamic loader exits with when a library is missing.
constexpr int kCannotRun = 127;

std::vector<std::string> commandFor(const std::filesystem::path& program, const OpenRequest& request,
                                    const std::filesystem::path& store,
                                    const std::vector<std::filesystem::path>& allowedFolders) {
  // Whoever opens a file means to see it as it is now, whatever the cache happens to hold.
  std::vector<std::string> words{
      program, "pack", "-o", store, "--work", store.parent_path() / "work", "--no-keep-last-good"};
  for (const std::filesystem::path& folder : allowedFolders) words.push_back("--allow-folder=" + folder.string());
  if (!request.units.empty()) words.push_back("--units=" + request.units);
  if (!request.up.empty()) words.push_back("--up=" + request.up);
  if (!request.encoding.empty()) words.push_back("--encoding=" + request.encoding);
  // An absolute path cannot be taken for an option.
  for (const std::filesystem::path& path : request.paths) words.push_back(std::filesystem::absolute(path));
  return words;
}

}  // namespace

PackJob::PackJob(const std::filesystem::path& program, const OpenRequest& request, const std::filesystem::path& store,
                 const std::vector<std::filesystem::path>& allowedFolders) {
  std::error_code error;
  std::filesystem::create_directories(store.parent_path(), error);
  if (error) {
    throw FileError(store.parent_path(), "cannot make the folder: " + error.message(),
                    "set XDG_CACHE_HOME to a folder that you can write to");
  }
  try {
    auto [reading, writing] = pipeEnds();
    pipe_ = std::move(reading);
    ::fcntl(pipe_.number(), F_SETFL, O_NONBLOCK);
    child_.emplace(ChildOptions{.command = commandFor(program, request, store, allowedFolders),
                                .variables = {"GANGWAY_PROGRESS=lines"},
                                .channel = std::move(writing),
                                .channelNumber = STDERR_FILENO,
                                .endsWithParent = true});
  } catch (const std::system_error& failure) {
    throw FileError(program, "cannot start it: " + failure.code().message(),
                    "close other programs, or install gangway again");
  }
}

PackJob::~PackJob() {
  cancel();
  // Closed first, so that the child cannot wait for room in it.
  pipe_.close();
  child_->wait();
}

void PackJob::cancel() {
  child_->signal(SIGTERM);
  cancelling_ = true;
}

PackJob::Outcome PackJob::poll() {
  if (outcome_ != Outcome::kRunning) return outcome_;
  const bool ended = child_->hasEnded();
  readLines();
  if (!ended) return outcome_;
  const ChildStatus status = child_->wait();
  if (cancelling_) return outcome_ = Outcome::kCancelled;
  const int code = status.asInShell();
  if (status.signal != 0) {
    messages_.push_back(
        fmt::format("packing was stopped ({}); the machine may be short of memory", ::strsignal(status.signal)));
  }
  if (code == kCannotRun) messages_.emplace_back("cannot run `gangway pack`; install gangway again");
  // With 3, something was left out, which the store itself records.
  return outcome_ = code == 0 || code == 3 ? Outcome::kPacked : Outcome::kFailed;
}

void PackJob::readLines() {
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = ::read(pipe_.number(), buffer.data(), buffer.size())) > 0;) {
    unread_.append(buffer.data(), count);
    for (std::size_t end = 0; (end = unread_.find('\n')) != std::string::npos; unread_.erase(0, end + 1)) {
      takeLine(std::string_view(unread_).substr(0, end));
    }
  }
}

void PackJob::takeLine(std::string_view line) {
  const auto skip = [&](std::string_view start) {
    const bool found = line.starts_with(start);
    if (found) line.remove_prefix(start.size());
    return found;
  };
  if (skip("progress ")) {
    line.remove_prefix(std::from_chars(line.data(), line.data() + line.size(), share_).ptr - line.data());
    skip(" ");
    stage_ = line;
    return;
  }
  skip("gangway: ");
  if (messages_.size() == kMostMessages) messages_.erase(messages_.begin());
  messages_.emplace_back(line);
}

}  // namespace gangway::viewer::desktop
