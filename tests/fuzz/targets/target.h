#pragma once

#include <filesystem>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "libbase/bytes.h"

namespace gangway {

/// A parser under test, with what it is tried on first.
struct FuzzTarget {
  std::string name;
  /// Refuses an input by throwing FileError or MalformedData. Any other exception is a finding.
  std::function<void(std::string_view input)> run;
  /// Valid inputs that our own writers make.
  std::function<std::vector<std::string>()> writeSeeds = [] { return std::vector<std::string>{}; };
  /// The kinds of file, among those that the tests write, that are seeds too, and how each becomes an input.
  std::vector<std::string> seedExtensions;
  std::function<std::string(const std::filesystem::path& file)> inputOf;

  /// False if the input was refused.
  [[nodiscard]] bool accepts(std::string_view input) const;
};

[[nodiscard]] std::vector<FuzzTarget> allFuzzTargets();

[[nodiscard]] std::vector<FuzzTarget> storeTargets();
[[nodiscard]] std::vector<FuzzTarget> wireTargets();
[[nodiscard]] std::vector<FuzzTarget> documentTargets();
[[nodiscard]] std::vector<FuzzTarget> importTargets();

/// Checks what a parser promises of all that it accepts.
inline void expectThat(bool condition, const char* promise) {
  if (!condition) throw std::logic_error(std::string("it is not true that ") + promise);
}

[[nodiscard]] inline std::span<const std::byte> asBytes(std::string_view text) {
  return std::as_bytes(std::span(text));
}

[[nodiscard]] inline std::string asText(std::span<const std::byte> bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

}  // namespace gangway
