#include "libbase/stamps.h"

#include <fmt/core.h>

#include <array>
#include <chrono>
#include <ctime>
#include <random>
#include <regex>

#include "libbase/bytes.h"

namespace gangway::inline base {
namespace {

constexpr std::size_t kRandomLetters = 28;

std::string signedUuid(std::string_view start) { return fmt::format("{}{:08x}", start, hashOf(start) >> 32); }

}  // namespace

std::string randomUuid() {
  std::random_device random;
  return signedUuid(fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:04x}", random(), random() & 0xFFFF, random() & 0xFFF,
                                (random() & 0x3FFF) | 0x8000, random() & 0xFFFF));
}

bool isOwnUuid(std::string_view text) { return text == signedUuid(text.substr(0, kRandomLetters)); }

std::string derivedUuid(std::string_view text, std::string_view seed) {
  const std::uint64_t high = hashOf(text);
  const std::uint64_t low = hashOf(seed, high);
  return fmt::format("{:08x}-{:04x}-8{:03x}-8{:03x}-{:012x}", high >> 32, high >> 16 & 0xFFFF, high & 0xFFF, low >> 52,
                     low & 0xFFFFFFFFFFFF);
}

bool isUuid(std::string_view text) {
  constexpr std::string_view kShape = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
  if (text.size() != kShape.size()) return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const std::string_view allowed = kShape[i] == '-' ? "-" : "0123456789abcdefABCDEF";
    if (allowed.find(text[i]) == std::string_view::npos) return false;
  }
  return true;
}

bool isIfcGuid(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$";
  return text.size() == kIfcGuidLetters && text.find_first_not_of(kDigits) == std::string_view::npos;
}

std::string timeNow() {
  const std::time_t now = std::time(nullptr);
  std::tm parts{};
  ::gmtime_r(&now, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", &parts)};
}

std::optional<Moment> momentOf(const std::string& text) {
  enum Field { kYear = 1, kMonth, kDay, kHour, kMinute, kSecond, kFraction, kZone, kSign, kZoneHours, kZoneMinutes };
  static const std::regex kShape(
      R"((\d{4})-(\d\d?)-(\d\d?)(?:[Tt ](\d\d?):(\d\d)(?::(\d\d)(\.\d+)?)?)? ?([Zz]|([+-])(\d\d)(?::?(\d\d))?)?)");
  // The matcher recurses for each letter.
  constexpr std::size_t kLongest = 64;
  std::smatch found;
  if (text.size() > kLongest || !std::regex_match(text, found, kShape)) return std::nullopt;
  const auto at = [&](Field field) { return found[field].matched ? std::stoi(found[field]) : 0; };
  const std::chrono::year_month_day day = std::chrono::year(at(kYear)) / at(kMonth) / at(kDay);
  const int zoneMinutes = at(kZoneHours) * 60 + at(kZoneMinutes);
  const int minutes = at(kHour) * 60 + at(kMinute);
  const bool dayEnd = minutes == 24 * 60 && at(kSecond) == 0 && !found[kFraction].matched;
  if (!day.ok() || at(kYear) == 0 || (at(kHour) > 23 && !dayEnd) || at(kMinute) > 59 || at(kSecond) > 59 ||
      at(kZoneMinutes) > 59 || zoneMinutes > 14 * 60) {
    return std::nullopt;
  }
  std::string zone = found[kZone].matched || !found[kHour].matched ? "Z" : "";
  if (found[kSign].matched) zone = fmt::format("{}{:02}:{:02}", found.str(kSign), at(kZoneHours), at(kZoneMinutes));
  const auto days = static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count());
  return Moment{fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}{}", at(kYear), at(kMonth), at(kDay), at(kHour),
                            at(kMinute), at(kSecond), found.str(kFraction), zone),
                (days * 24 * 60 + minutes - (found[kSign] == "-" ? -zoneMinutes : zoneMinutes)) * 60 + at(kSecond)};
}

}  // namespace gangway::inline base
