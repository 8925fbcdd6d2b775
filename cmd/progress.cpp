#include "cmd/progress.h"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <utility>

#include "cmd/print.h"

namespace gangway::cmd {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval{100};
constexpr std::chrono::milliseconds kPlainLineInterval{2000};
constexpr const char* kClearLine = "\r\x1B[K";

bool canRedraw() {
  const char* terminal = std::getenv("TERM");
  return ::isatty(STDERR_FILENO) != 0 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

bool programIsReading() {
  const char* style = std::getenv("GANGWAY_PROGRESS");
  return style != nullptr && std::string_view(style) == "lines";
}

std::size_t terminalColumns() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string amountOf(double count, const std::string& unit) {
  if (unit == "bytes") return readableBytes(static_cast<std::uint64_t>(count));
  if (count >= 1e6) return fmt::format("{:.1f}M {}", count / 1e6, unit);
  return fmt::format("{} {}", withCommas(static_cast<std::uint64_t>(count)), unit);
}

std::string rateOf(double perSecond, const std::string& unit) {
  return (perSecond < 10 && unit != "bytes" ? fmt::format("{:.2g} {}", perSecond, unit) : amountOf(perSecond, unit)) +
         "/s";
}

std::string describe(const std::string& stage, const std::string& unit, double done, double total, double seconds) {
  if (total == 0) return fmt::format("{}: {}", stage, amountOf(done, unit));
  std::string line = fmt::format("{}: {:.0f}% of {}", stage, std::floor(100 * done / total), amountOf(total, unit));
  if (done == 0 || seconds <= 0) return line;
  line += fmt::format(", {}, ", rateOf(done / seconds, unit));
  return line + (done < total ? readableSeconds(seconds * (total - done) / done) + " left"
                              : "took " + readableSeconds(seconds));
}

}  // namespace

ProgressDisplay::ProgressDisplay() : forProgram_(programIsReading()), onTerminal_(!forProgram_ && canRedraw()) {}

ProgressDisplay::~ProgressDisplay() {
  if (onTerminal_) std::fputs(kClearLine, stderr);
}

void ProgressDisplay::update(const std::string& stage, const std::string& unit, std::uint64_t done,
                             std::uint64_t total) {
  const Clock::time_point now = Clock::now();
  const Clock::time_point previous = std::exchange(lastUpdate_, now);
  if (stage != stage_) {
    stage_ = stage;
    stageEnded_ = false;
    // A stage may first speak up when some of its work is done.
    stageStart_ = previous;
  }
  if (stageEnded_) return;
  stageEnded_ = total > 0 && done >= total;
  if (!stageEnded_ && now - lastShown_ < (onTerminal_ || forProgram_ ? kRedrawInterval : kPlainLineInterval)) return;
  lastShown_ = now;
  const double seconds = std::chrono::duration<double>(now - stageStart_).count();
  const std::string line = describe(stage, unit, static_cast<double>(done), static_cast<double>(total), seconds);
  const double share = total > 0 ? static_cast<double>(done) / static_cast<double>(total) : 0;
  show(forProgram_ ? fmt::format("progress {:.3f} {}", share, line) : line);
}

void ProgressDisplay::show(const std::string& line) const {
  // A line that wrapped could not be redrawn.
  const std::string text = onTerminal_ ? kClearLine + line.substr(0, terminalColumns() - 1) : line + "\n";
  std::fputs(text.c_str(), stderr);
}

std::string readableSeconds(double seconds) {
  if (seconds < 59.95) return fmt::format("{:.1f} s", seconds);
  const long whole = std::lround(seconds);
  return whole < 3600 ? fmt::format("{} min {} s", whole / 60, whole % 60)
                      : fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
}

}  // namespace gangway::cmd
