#pragma once

#include <sys/types.h>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

namespace gangway::packing {

/// A running gangway-import, in a process group of its own. Destroying it ends the whole group.
class ChildProcess {
 public:
  /// Starts `program FOLDER`, with all that it prints going to the file `output`. Throws FileError.
  ChildProcess(const std::filesystem::path& program, const std::filesystem::path& folder,
               const std::filesystem::path& output);
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  /// Returns when one of `children` has news, a signal arrives, or the time is up.
  static void waitForAny(std::span<const ChildProcess* const> children, std::chrono::milliseconds most);

  /// Takes in the child's messages, and returns its status, as `waitpid` gives it, once it has ended.
  [[nodiscard]] std::optional<int> poll();
  /// Ends the group and waits for the child. Returns its status.
  int stop();

  [[nodiscard]] pid_t group() const { return pid_; }
  /// How many it has read so far.
  [[nodiscard]] std::uint64_t triangles() const { return triangles_; }

 private:
  pid_t pid_ = 0;
  int socket_ = -1;
  std::optional<int> status_;
  std::uint64_t triangles_ = 0;
};

}  // namespace gangway::packing
