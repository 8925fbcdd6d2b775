#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace gangway::inline base {

/// A problem with a user's file. The message reads "FILE: CAUSE; REMEDY".
class FileError : public std::runtime_error {
 public:
  FileError(const std::filesystem::path& file, const std::string& cause, const std::string& remedy)
      : std::runtime_error(file.string() + ": " + cause + "; " + remedy), causeAndRemedy_(cause + "; " + remedy) {}

  /// The message without the file's name, for reports that name the file in their own way.
  [[nodiscard]] const std::string& causeAndRemedy() const { return causeAndRemedy_; }

 private:
  std::string causeAndRemedy_;
};

/// The machine is at fault and not the file's contents: a write failed, or the program is not installed whole.
struct MachineError : FileError {
  using FileError::FileError;
};

}  // namespace gangway::inline base
