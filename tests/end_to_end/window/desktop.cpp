#include "tests/end_to_end/window/desktop.h"

#include <chrono>
#include <csignal>
#include <cstring>
#include <fstream>
#include <iterator>
#include <sstream>
#include <thread>

#include "tests/support/process.h"

namespace gangway {
namespace {

constexpr std::size_t kScreenWidth = 1280;
constexpr std::size_t kScreenHeight = 800;

/// Each thread's state and its counts of context switches.
std::string schedulingOf(pid_t process) {
  std::string facts;
  for (const auto& thread : std::filesystem::directory_iterator("/proc/" + std::to_string(process) + "/task")) {
    std::ifstream status(thread.path() / "status");
    for (std::string line; std::getline(status, line);) {
      if (line.starts_with("State:") || line.find("ctxt_switches") != std::string::npos) facts += line;
    }
  }
  return facts;
}

}  // namespace

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(3);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  return true;
}

BackgroundProgram::BackgroundProgram(std::vector<std::string> command, std::filesystem::path log)
    : log_(std::move(log)), child_({.command = std::move(command), .output = log_, .endsWithParent = true}) {}

BackgroundProgram::~BackgroundProgram() {
  child_.signal(SIGTERM);
  child_.wait();
}

std::optional<int> BackgroundProgram::status() {
  return child_.hasEnded() ? std::optional(child_.wait().asInShell()) : std::nullopt;
}

bool BackgroundProgram::sleepsFor(double seconds) const {
  const std::string before = schedulingOf(child_.id());
  if (before.find("(running)") != std::string::npos || before.find("(zombie)") != std::string::npos) return false;
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
  return schedulingOf(child_.id()) == before;
}

Desktop::Desktop()
    : server_({"Xvfb", "-displayfd", "1", "-screen", "0", "1280x800x24", "-fbdir", folder_.path(), "-nocursor",
               "-noreset", "-nolisten", "tcp"},
              folder_ / "log") {
  // It prints the number of the free display that it chose, on a line of its own.
  const auto readNumber = [&] {
    std::istringstream lines(server_.output());
    for (std::string line; std::getline(lines, line) && !lines.eof();) {
      if (!line.empty() && line.find_first_not_of("0123456789") == std::string::npos) display_ = ":" + line;
    }
    return !display_.empty() || server_.status();
  };
  if (!eventually(readNumber) || display_.empty()) throw std::runtime_error("Xvfb did not start: " + server_.output());
}

std::vector<std::string> Desktop::on(std::vector<std::string> command) const {
  command.insert(command.begin(), {"env", "DISPLAY=" + display_});
  return command;
}

std::string Desktop::xdotool(const std::string& words) const {
  std::istringstream stream("xdotool " + words);
  const Outcome outcome = runProgram(on({std::istream_iterator<std::string>(stream), {}}));
  if (outcome.status != 0) throw std::runtime_error("xdotool " + words + ": " + outcome.err);
  return outcome.out;
}

std::string Desktop::findWindow() const {
  const std::string ids = runProgram(on({"xdotool", "search", "--onlyvisible", "--class", "gangway"})).out;
  return ids.substr(0, ids.find('\n'));
}

std::vector<std::uint32_t> Desktop::pixels(int left, int top, int width, int height) const {
  // An XWD file ends with its pixels.
  const std::string file = contentsOf(folder_ / "Xvfb_screen0");
  const char* screen = &file.at(file.size() - kScreenWidth * kScreenHeight * 4);
  std::vector<std::uint32_t> pixels(static_cast<std::size_t>(width) * height);
  for (int row = 0; row < height; ++row) {
    std::memcpy(&pixels[row * width], screen + ((top + row) * kScreenWidth + left) * 4, width * 4);
  }
  for (std::uint32_t& pixel : pixels) pixel &= 0xFFFFFF;
  return pixels;
}

}  // namespace gangway
