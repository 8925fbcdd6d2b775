#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace gangway {

enum class ExitStatus { kDone = 0, kFailed = 1, kWrongUsage = 2, kIncomplete = 3 };

/// Thrown by an option's parser or a command's action. The message says what is expected.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Declares a subcommand's arguments. This keeps CLI11, which is slow to compile, in one source file.
/// `names` is CLI11's list, such as "-o,--output", or a bare word for a positional argument.
/// `kind` is how the help shows the value, such as "SIZE".
class Arguments {
 public:
  using Parser = std::function<void(const std::string& value)>;
  enum class Count { kOptional, kRequired, kRepeated, kOneOrMore };

  explicit Arguments(CLI::App& app) : app_(app) {}

  /// Calls `parse` for each value given.
  void value(const std::string& names, const std::string& kind, const std::string& help, const Parser& parse,
             Count count = Count::kOptional);
  void path(const std::string& names, const std::string& kind, const std::string& help, std::filesystem::path& into,
            Count count = Count::kOptional);
  void flag(const std::string& names, const std::string& help, bool& into);

 private:
  CLI::App& app_;
};

/// A subcommand. The program makes each one, lets it declare its arguments, and runs the one that was named.
class Command {
 public:
  struct Help {
    std::string name;
    std::string summary;
    std::string example;
  };

  virtual ~Command() = default;
  [[nodiscard]] virtual Help help() const = 0;
  virtual void declare(Arguments& arguments) = 0;
  /// An exception is printed, and makes the status kFailed, or kWrongUsage for a UsageError.
  virtual ExitStatus run() = 0;
};

/// Every subcommand of the program, in no order. Each one's file adds it, with `kRegistered`.
std::vector<Command*>& allCommands();

template <class Subcommand>
bool registerCommand() noexcept {
  static Subcommand command;
  allCommands().push_back(&command);
  return true;
}

}  // namespace gangway
