#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "libpack/job/find/units.h"

namespace gangway::cmd {

// Parsers of option values. Each throws UsageError, saying what it expects.

/// Any that is not empty.
[[nodiscard]] std::filesystem::path parsePath(std::string_view text);
/// A finite number from `least` to `most`.
[[nodiscard]] double parseNumber(std::string_view text, double least, double most);
[[nodiscard]] int parseInteger(std::string_view text, int least, int most);
/// A positive SIZE, such as `512M` or `4G`, in powers of two.
[[nodiscard]] std::uint64_t parseBytes(std::string_view text);
/// A LENGTH that is not negative, such as `0.1mm`, `2cm` or `1m`. Only zero may go without a unit.
[[nodiscard]] double parseMetres(std::string_view text);
/// A unit that `--units` takes.
[[nodiscard]] double parseMetresPerUnit(std::string_view text);
[[nodiscard]] packing::UpAxis parseUpAxis(std::string_view text);
/// The name of a code page.
[[nodiscard]] std::string parseEncoding(std::string_view text);

}  // namespace gangway::cmd
