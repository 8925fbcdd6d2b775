#pragma once

#include <chrono>
#include <cstdint>
#include <string>

namespace gangway::cmd {

/// Shows a long job's stage, rate and time left on standard error: as one line that is redrawn on a terminal, and as
/// a plain line every few seconds elsewhere. With GANGWAY_PROGRESS=lines in the environment, each redrawing is a
/// line "progress SHARE TEXT", for a program to read.
class ProgressDisplay {
 public:
  ProgressDisplay();
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  /// Clears the line.
  ~ProgressDisplay();

  /// Cheap enough to call for every item, from one thread at a time. A `total` of 0 means that it is not known.
  void update(const std::string& stage, const std::string& unit, std::uint64_t done, std::uint64_t total);

 private:
  using Clock = std::chrono::steady_clock;

  void show(const std::string& line) const;

  bool forProgram_;
  bool onTerminal_;
  std::string stage_;
  bool stageEnded_ = false;
  Clock::time_point stageStart_;
  Clock::time_point lastUpdate_ = Clock::now();
  Clock::time_point lastShown_ = Clock::now();
};

/// As in "4.2 s", "3 min 20 s" or "2 h 5 min".
[[nodiscard]] std::string readableSeconds(double seconds);

}  // namespace gangway::cmd
