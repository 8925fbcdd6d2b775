#include "libpack/job/read_sources.h"

#include <fmt/core.h>
#include <sys/wait.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <cstring>
#include <deque>
#include <list>
#include <utility>

#include "formats/file_error.h"
#include "libpack/import/process/source_format.h"
#include "libpack/import/text/utf8.h"
#include "libpack/job/child_process.h"
#include "libpack/job/memory_use.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;
using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kCheckInterval{25};
constexpr std::uint64_t kMebibyte = 1 << 20;
/// What the dynamic loader exits with when a library is missing.
constexpr int kCannotLoadStatus = 127;

/// A guess, which only decides how many sources start together.
std::uint64_t expectedMemoryBytes(const Source& source) {
  const Format format = formatByName(source.file).value_or(Format::kStep);
  const bool streams =
      format == Format::kGltf || format == Format::kObj || format == Format::kStl || format == Format::kPly;
  const std::uint64_t wholeBytes = 20 * source.sizeBytes;
  return 32 * kMebibyte + (streams ? std::min(wholeBytes, 160 * kMebibyte) : wholeBytes);
}

std::string lastLineOf(const fs::path& path) {
  const File file = File::openToRead(path);
  std::string tail(std::min<std::uint64_t>(file.sizeBytes(), 400), '\0');
  file.read(file.sizeBytes() - tail.size(), std::as_writable_bytes(std::span(tail)));
  tail.erase(tail.find_last_not_of(" \r\n") + 1);
  return toUtf8(tail.substr(tail.rfind('\n') + 1));
}

std::string causeOfDeath(int status) {
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) {
    return "its reader was killed, most likely for want of memory; close other programs, or export it in smaller "
           "pieces";
  }
  const char* signal = WIFSIGNALED(status) ? ::sigabbrev_np(WTERMSIG(status)) : nullptr;
  return fmt::format("its reader crashed ({}); export it again, or in another format",
                     signal != nullptr ? fmt::format("SIG{}", signal) : fmt::format("status {}", WEXITSTATUS(status)));
}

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

void describeBrokenParts(const std::vector<SpoolSummary::BrokenPart>& broken, ReadLog& log) {
  if (broken.empty()) return;
  std::uint64_t triangles = 0;
  for (const SpoolSummary::BrokenPart& part : broken) triangles += part.triangles;
  log.notDrawn["triangles that are not finite or out of range"] += triangles;
  log.warnings.push_back(
      fmt::format("triangles with corners that are not finite or out of range are not drawn: {} in '{}'{}", triangles,
                  broken.front().name, broken.size() > 1 ? fmt::format(" and {} more", broken.size() - 1) : ""));
}

void fillReport(ImportResult result, SourceReport& report) {
  if (result.kind == ImportResult::Kind::kCannotWork) throw std::runtime_error(result.cause);
  if (result.kind == ImportResult::Kind::kUnreadable) {
    report.failure = result.cause;
  } else if (result.summary.bounds.empty()) {
    report.failure = whyNothingIsDrawn(result);
  } else {
    report.parts = result.summary.parts;
    report.triangles = result.summary.triangles;
    report.bounds = result.summary.bounds;
    describeBrokenParts(result.summary.brokenParts, result.log);
    for (const std::string& part : result.summary.vanishedParts) {
      result.log.warnings.push_back(fmt::format(
          "part '{}' is thinner than the tolerance, so nothing of it is drawn; give a smaller --tolerance", part));
    }
  }
  report.log = std::move(result.log);
}

class Scheduler {
 public:
  Scheduler(std::span<const Source> sources, const ReadSettings& settings)
      : sources_(sources), settings_(settings), results_(sources.size()) {
    for (std::size_t i = 0; i < sources.size(); ++i) {
      results_[i].report = {.name = sources[i].name, .failure = sources[i].failure, .includes = sources[i].includes};
      if (sources[i].failure) continue;
      waiting_.push_back({.source = i});
      totalBytes_ += sources[i].sizeBytes;
    }
    // Largest first, so that no long read is left to run by itself at the end.
    std::ranges::stable_sort(waiting_, std::greater(),
                             [&](const Turn& turn) { return sources[turn.source].sizeBytes; });
  }

  std::vector<ReadSource> run(const BuildProgress& progress) && {
    while (!waiting_.empty() || !running_.empty()) {
      for (; !waiting_.empty() && hasRoomFor(waiting_.front()); waiting_.pop_front()) start(waiting_.front());
      progress("reading", "bytes", estimateReadBytes(), totalBytes_);
      wait();
      running_.remove_if([&](Running& reader) { return finishIfEnded(reader) || stopIfLate(reader); });
      if (Clock::now() - lastMemoryCheck_ >= kCheckInterval) keepWithinMemory();
    }
    if (totalBytes_ > 0) progress("reading", "bytes", totalBytes_, totalBytes_);
    return std::move(results_);
  }

 private:
  struct Turn {
    std::size_t source = 0;
    bool alone = false;
  };

  struct Running : Turn {
    Running(const Turn& turn, const fs::path& program, const fs::path& itsFolder)
        : Turn(turn), folder(itsFolder), process(program, itsFolder, itsFolder / "output") {}

    fs::path folder;
    ChildProcess process;
    double seconds = 0;
    std::uint64_t memoryBytes = 0;
  };

  [[nodiscard]] bool hasRoomFor(const Turn& turn) const {
    if (running_.empty()) return true;
    if (turn.alone || running_.front().alone || std::ssize(running_) >= settings_.threads) return false;
    std::uint64_t bytes = expectedMemoryBytes(sources_[turn.source]);
    for (const Running& reader : running_)
      bytes += std::max(reader.memoryBytes, expectedMemoryBytes(sources_[reader.source]));
    return bytes <= settings_.memoryBytes;
  }

  /// Its share of the threads is its share of the work that is left.
  [[nodiscard]] int threadsFor(const Turn& turn) const {
    if (turn.alone) return settings_.threads;
    const double share =
        static_cast<double>(sources_[turn.source].sizeBytes + 1) / static_cast<double>(totalBytes_ - doneBytes_ + 1);
    return static_cast<int>(std::ceil(share * settings_.threads));
  }

  void start(const Turn& turn) {
    const Source& source = sources_[turn.source];
    const fs::path folder = settings_.workFolder / fmt::format("source-{}", turn.source);
    fs::create_directory(folder);
    writeJob(folder, {.file = source.file,
                      .name = source.name,
                      .read = settings_.read,
                      .adjustment = source.adjustment,
                      .build = settings_.build,
                      .threads = threadsFor(turn)});
    running_.emplace_back(turn, program(), folder);
  }

  [[nodiscard]] fs::path program() const { return settings_.programFolder / "gangway-import"; }

  void wait() {
    std::vector<const ChildProcess*> children;
    for (const Running& reader : running_) children.push_back(&reader.process);
    ChildProcess::waitForAny(children, kCheckInterval);
    // A longer step means that the job was suspended, which must not count against its sources.
    const Clock::time_point now = Clock::now();
    const double seconds = std::min(std::chrono::duration<double>(now - std::exchange(lastWake_, now)).count(), 1.0);
    for (Running& reader : running_) reader.seconds += seconds;
  }

  /// Readers count triangles, not bytes, so this goes by how many bytes a triangle has taken so far.
  [[nodiscard]] std::uint64_t estimateReadBytes() {
    constexpr double kUsualBytesPerTriangle = 25;
    const double bytesPerTriangle = doneTriangles_ > 0
                                        ? static_cast<double>(doneBytes_) / static_cast<double>(doneTriangles_)
                                        : kUsualBytesPerTriangle;
    auto bytes = static_cast<double>(doneBytes_);
    for (const Running& reader : running_) {
      const auto sizeBytes = static_cast<double>(sources_[reader.source].sizeBytes);
      const double guessedBytes = static_cast<double>(reader.process.triangles()) * bytesPerTriangle;
      // Where the guess runs ahead, this slows down short of the end, and does not stop there.
      bytes += 0.99 * sizeBytes * std::tanh(guessedBytes / (sizeBytes + 1));
    }
    shownBytes_ = std::max(shownBytes_, static_cast<std::uint64_t>(bytes));
    return shownBytes_;
  }

  bool finishIfEnded(Running& reader) {
    const std::optional<int> status = reader.process.poll();
    if (!status) return false;
    SourceReport& report = results_[reader.source].report;
    if (*status == 0) {
      fillReport(readResult(reader.folder), report);
    } else {
      const std::string lastWords = lastLineOf(reader.folder / "output");
      if (WIFEXITED(*status) &&
          (WEXITSTATUS(*status) == kCannotReportStatus || WEXITSTATUS(*status) == kCannotLoadStatus)) {
        throw FileError(program(), fmt::format("it cannot work ({})", lastWords),
                        "check that the work folder has space, and that gangway is fully installed");
      }
      report.failure = causeOfDeath(*status);
      if (!lastWords.empty()) report.log.warnings.push_back("its reader's last message was: " + lastWords);
    }
    retire(reader);
    return true;
  }

  bool stopIfLate(Running& reader) {
    const auto mebibytes =
        static_cast<double>(sources_[reader.source].sizeBytes / kMebibyte);  // NOLINT(bugprone-integer-division)
    const double limitSeconds = settings_.timeoutSeconds.value_or(3600 + 10 * mebibytes);
    if (reader.seconds <= limitSeconds) return false;
    giveUp(reader,
           fmt::format("reading it timed out after {} s; give a longer --timeout, or export it in smaller pieces",
                       limitSeconds));
    return true;
  }

  bool stopIfTooLarge(Running& reader) {
    if (reader.memoryBytes <= settings_.memoryBytes) return false;
    giveUp(reader,
           fmt::format(
               "reading it needs more than {} MiB of memory; give a larger --memory, or export it in smaller pieces",
               settings_.memoryBytes / kMebibyte));
    return true;
  }

  void keepWithinMemory() {
    lastMemoryCheck_ = Clock::now();
    std::set<pid_t> groups;
    for (const Running& reader : running_) groups.insert(reader.process.group());
    std::map<pid_t, std::uint64_t> bytes = memoryBytesOf(groups);
    for (Running& reader : running_) reader.memoryBytes = bytes[reader.process.group()];
    running_.remove_if([&](Running& reader) { return stopIfTooLarge(reader); });

    std::uint64_t totalBytes = 0;
    for (const Running& reader : running_) totalBytes += reader.memoryBytes;
    for (; totalBytes > settings_.memoryBytes; running_.pop_back()) {
      Running& newest = running_.back();
      newest.process.stop();
      fs::remove_all(newest.folder);
      waiting_.push_back({.source = newest.source, .alone = true});
      totalBytes -= newest.memoryBytes;
    }
  }

  void giveUp(Running& reader, std::string cause) {
    reader.process.stop();
    results_[reader.source].report.failure = std::move(cause);
    retire(reader);
  }

  void retire(const Running& reader) {
    ReadSource& result = results_[reader.source];
    result.report.seconds = reader.seconds;
    if (!result.report.failure) result.spool = spoolIn(reader.folder);
    std::error_code leftForLater;
    fs::remove_all(result.report.failure ? reader.folder : scratchIn(reader.folder), leftForLater);
    doneBytes_ += sources_[reader.source].sizeBytes;
    doneTriangles_ += result.report.triangles;
  }

  std::span<const Source> sources_;
  const ReadSettings& settings_;
  std::vector<ReadSource> results_;
  std::deque<Turn> waiting_;
  /// Oldest first.
  std::list<Running> running_;
  std::uint64_t totalBytes_ = 0;
  std::uint64_t doneBytes_ = 0;
  std::uint64_t shownBytes_ = 0;
  std::uint64_t doneTriangles_ = 0;
  Clock::time_point lastWake_ = Clock::now();
  Clock::time_point lastMemoryCheck_ = Clock::now();
};

}  // namespace

std::vector<ReadSource> readSources(std::span<const Source> sources, const ReadSettings& settings,
                                    const BuildProgress& progress) {
  return Scheduler(sources, settings).run(progress);
}

}  // namespace gangway
