#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "libbase/process/descriptor.h"

namespace gangway {

struct ChildOptions {
  /// The program and its arguments, which no shell reads. A program with no slash in its name is sought on PATH.
  std::vector<std::string> command;
  /// Each like NAME=VALUE. They come before this process's own.
  std::vector<std::string> variables;
  /// The files that it prints to, which are emptied first. With no `errors`, both streams go to `output`.
  std::filesystem::path output = "/dev/null";
  std::filesystem::path errors;
  /// A descriptor that the child gets under the number `channelNumber`, which is from 2 to 9.
  Descriptor channel;
  int channelNumber = 0;
  /// It leads a process group, and `Child::signal` reaches all of that.
  bool ownGroup = false;
  /// It gets SIGTERM when this process ends, however that ends.
  bool endsWithParent = false;
};

/// How a child ended: by a signal, or else with a code.
struct ChildStatus {
  int code = 0;
  int signal = 0;

  /// The code, or 128 plus the signal.
  [[nodiscard]] int asInShell() const { return signal != 0 ? 128 + signal : code; }
};

/// Another program, running with nothing on its standard input. It is safe to start one while threads run.
class Child {
 public:
  /// Throws std::system_error.
  explicit Child(ChildOptions options);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  /// Kills it, unless it has ended.
  ~Child() { kill(); }

  [[nodiscard]] pid_t id() const { return id_; }
  /// Does not wait. Until `wait` has been called, the id cannot pass to another process, so `signal` is safe.
  [[nodiscard]] bool hasEnded() const;
  /// Does nothing after `wait`.
  void signal(int number) const;
  /// May be called again, and then gives the same.
  ChildStatus wait();
  /// Sends SIGKILL, and waits.
  ChildStatus kill();

 private:
  pid_t id_ = 0;
  bool ownGroup_;
  Descriptor lifeline_;
  std::optional<ChildStatus> status_;
};

}  // namespace gangway
