#pragma once

#include "libbase/geometry/camera.h"
#include "tests/end_to_end/window/desktop.h"

namespace gangway {

/// gangway on a desktop of its own, with its window open, focused and at the top left. It works in `folder`, which is
/// also its home. Each method throws if what it waits for never happens.
class Session {
 public:
  Session(const TemporaryFolder& folder, std::vector<std::string> arguments,
          const std::vector<std::string>& variables = {});

  /// Runs xdotool.
  void send(const std::string& words) const { desktop.xdotool(words); }
  /// The same, and then waits until the viewer has nothing left to do.
  void act(const std::string& words) const;
  void resize(const std::string& size) const { send("windowsize " + window_ + " " + size); }
  void settle(double seconds = 0.35) const;
  [[nodiscard]] std::string title() const { return desktop.xdotool("getwindowname " + window_); }
  [[nodiscard]] std::string output() const { return program_.output(); }
  /// Waits for it.
  [[nodiscard]] bool says(const std::string& text) const;

  /// Returns the bytes of the PNG file.
  std::string screenshot() { return contentsOf(saveWith("F12")); }
  /// Records a path around the input.
  std::vector<Camera> record(const std::string& words);
  int quit();

  Desktop desktop;

 private:
  [[nodiscard]] std::vector<std::string> command(std::vector<std::string> arguments,
                                                 const std::vector<std::string>& variables) const;
  [[nodiscard]] std::filesystem::path saveWith(const std::string& key) const;
  void await(const std::string& what, const std::function<bool()>& condition) const;

  std::filesystem::path folder_;
  BackgroundProgram program_;
  std::string window_;
};

[[nodiscard]] std::ptrdiff_t countRed(const std::vector<std::uint32_t>& pixels);
[[nodiscard]] std::ptrdiff_t countGreen(const std::vector<std::uint32_t>& pixels);

}  // namespace gangway
