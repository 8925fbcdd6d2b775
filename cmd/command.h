#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace gangway::cmd {

enum class ExitStatus { kDone = 0, kFailed = 1, kWrongUsage = 2, kIncomplete = 3 };

/// Thrown by an option's parser or a command's action. The message says what is expected.
struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Collects a subcommand's arguments, from which its parser, its man page and its completion are all made.
/// `names` is CLI11's list, such as "-o,--output", or a bare word for a positional argument.
/// `kind` is how the help shows the value, such as "SIZE".
class Arguments {
 public:
  using Parser = std::function<void(const std::string& value)>;
  enum class Count { kOptional, kRequired, kRepeated, kOneOrMore };

  struct Declaration {
    std::string names;
    std::string kind;
    std::string help;
    Parser parse;
    Count count = Count::kOptional;
    /// Null unless it is a flag, which has no `kind` and no `parse`.
    bool* flag = nullptr;
    /// The heading that the help gives it. Empty for the options that most people need, which come first.
    std::string group;

    [[nodiscard]] bool positional() const { return !names.starts_with('-'); }
    [[nodiscard]] bool required() const { return count == Count::kRequired || count == Count::kOneOrMore; }
    [[nodiscard]] bool repeats() const { return count == Count::kRepeated || count == Count::kOneOrMore; }
    /// The last of `names`, such as "--output".
    [[nodiscard]] std::string longName() const { return names.substr(names.rfind(',') + 1); }
  };

  /// Calls `parse` for each value given.
  void value(const std::string& names, const std::string& kind, const std::string& help, const Parser& parse,
             Count count = Count::kOptional);
  void path(const std::string& names, const std::string& kind, const std::string& help, std::filesystem::path& into,
            Count count = Count::kOptional);
  void flag(const std::string& names, const std::string& help, bool& into);

  [[nodiscard]] const std::vector<Declaration>& declarations() const { return declarations_; }

  /// For the declarations that follow.
  std::string group;

 private:
  std::vector<Declaration> declarations_;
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

/// Every subcommand of the program, in order of name. Each one's file adds it, with `registerCommand`.
[[nodiscard]] std::vector<Command*> allCommands();

void addCommand(Command& command);

template <class Subcommand>
bool registerCommand() noexcept {
  static Subcommand command;
  addCommand(command);
  return true;
}

}  // namespace gangway::cmd
