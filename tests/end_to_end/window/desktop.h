#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "libbase/process/child.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

/// Polls until `condition` holds. False if it still does not after three minutes, which allows for a busy machine.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

/// A program that runs beside the test, and never outlives it.
class BackgroundProgram {
 public:
  /// Both of its outputs go to `log`.
  BackgroundProgram(std::vector<std::string> command, std::filesystem::path log);
  ~BackgroundProgram();

  [[nodiscard]] std::string output() const { return contentsOf(log_); }
  /// Empty while it runs. 128 plus the signal, if one ended it.
  [[nodiscard]] std::optional<int> status();
  /// Whether none of its threads runs at all for this long.
  [[nodiscard]] bool sleepsFor(double seconds) const;

 private:
  std::filesystem::path log_;
  Child child_;
};

/// An X server of the test's own, with a screen of 1280 by 800 and no window manager.
class Desktop {
 public:
  Desktop();

  /// Makes `command` run on this desktop.
  [[nodiscard]] std::vector<std::string> on(std::vector<std::string> command) const;
  /// Runs xdotool with these space-separated words, and returns its output. Throws if it fails.
  std::string xdotool(const std::string& words) const;
  /// Whether the server has nothing left to do.
  [[nodiscard]] bool idle() const { return server_.sleepsFor(0); }
  /// The id of the visible window of class gangway, or nothing.
  [[nodiscard]] std::string findWindow() const;
  /// What the screen shows in a rectangle, counted from the top left, as 0xRRGGBB.
  [[nodiscard]] std::vector<std::uint32_t> pixels(int left, int top, int width, int height) const;

 private:
  TemporaryFolder folder_;
  BackgroundProgram server_;
  std::string display_;
};

}  // namespace gangway
