#include "viewer/desktop/open/pack_job.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <csignal>
#include <cstring>

#include "libbase/file_error.h"

namespace gangway::viewer::desktop {
namespace {

constexpr std::size_t kMostMessages = 200;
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

std::vector<char*> pointersTo(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1, nullptr);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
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
  std::vector<std::string> words = commandFor(program, request, store, allowedFolders);
  std::vector<std::string> variables{"GANGWAY_PROGRESS=lines"};
  for (char** variable = environ; *variable != nullptr; ++variable) variables.emplace_back(*variable);
  const std::vector<char*> arguments = pointersTo(words);
  const std::vector<char*> environment = pointersTo(variables);

  std::array<int, 2> ends{-1, -1};
  // Until the child has dropped this program's handlers, a request to stop must wait.
  sigset_t all;
  sigset_t before;
  ::sigfillset(&all);
  ::pthread_sigmask(SIG_SETMASK, &all, &before);
  child_ = ::pipe2(ends.data(), O_CLOEXEC) == 0 ? ::fork() : -1;
  if (child_ == 0) {
    ::prctl(PR_SET_PDEATHSIG, SIGTERM);
    std::signal(SIGTERM, SIG_DFL);
    ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
    ::dup2(ends[1], STDERR_FILENO);
    ::dup2(::open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    ::execve(arguments[0], arguments.data(), environment.data());
    ::_exit(kCannotRun);
  }
  const int cause = errno;
  ::pthread_sigmask(SIG_SETMASK, &before, nullptr);
  ::close(ends[1]);
  if (child_ < 0) {
    ::close(ends[0]);
    throw FileError(program, "cannot start it: " + std::generic_category().message(cause), "close other programs");
  }
  pipe_ = ends[0];
  ::fcntl(pipe_, F_SETFL, O_NONBLOCK);
}

PackJob::~PackJob() {
  cancel();
  // Closed first, so that the child cannot wait for room in it.
  ::close(pipe_);
  if (outcome_ == Outcome::kRunning) ::waitpid(child_, nullptr, 0);
}

void PackJob::cancel() {
  if (outcome_ == Outcome::kRunning) ::kill(child_, SIGTERM);
  cancelling_ = true;
}

PackJob::Outcome PackJob::poll() {
  if (outcome_ != Outcome::kRunning) return outcome_;
  int status = 0;
  const pid_t ended = ::waitpid(child_, &status, WNOHANG);
  readLines();
  if (ended == 0) return outcome_;
  if (cancelling_) return outcome_ = Outcome::kCancelled;
  const int code = ended == child_ && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
  if (WIFSIGNALED(status)) {
    messages_.push_back(
        fmt::format("packing was stopped ({}); the machine may be short of memory", ::strsignal(WTERMSIG(status))));
  }
  if (code == kCannotRun) messages_.emplace_back("cannot run `gangway pack`; install gangway again");
  // With 3, something was left out, which the store itself records.
  return outcome_ = code == 0 || code == 3 ? Outcome::kPacked : Outcome::kFailed;
}

void PackJob::readLines() {
  std::array<char, 4096> buffer{};
  for (ssize_t count = 0; (count = ::read(pipe_, buffer.data(), buffer.size())) > 0;) {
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
