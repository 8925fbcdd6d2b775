#include "formats/store/stale_dates.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <nlohmann/json.hpp>

#include "formats/store/store.h"
#include "libbase/file.h"

namespace gangway::inline formats {
namespace {

constexpr std::string_view kExampleDate = "2024-05-17T09:30:00Z";

}  // namespace

std::filesystem::path staleDatesFileOf(const std::filesystem::path& store) {
  return std::filesystem::path(store) += ".stale.json";
}

StaleDates readStaleDates(const Store& store) {
  const std::vector<SourceRecord>& sources = store.manifest().sources;
  std::error_code missing;
  const std::filesystem::path file = staleDatesFileOf(std::filesystem::weakly_canonical(store.path(), missing));
  if (std::ranges::none_of(sources, &SourceRecord::stale) || !std::filesystem::is_regular_file(file, missing))
    return {};
  const auto json = nlohmann::json::parse(std::ifstream(file), nullptr, false);
  StaleDates dates;
  for (const SourceRecord& source : sources) {
    const auto date = json.find(source.name);
    if (source.stale && date != json.end() && date->is_string() &&
        date->get<std::string>().size() == kExampleDate.size())
      dates[source.name] = *date;
  }
  return dates;
}

void writeStaleDates(const std::filesystem::path& store, const StaleDates& dates) {
  if (dates.empty()) {
    std::error_code harmless;
    std::filesystem::remove(staleDatesFileOf(store), harmless);
    return;
  }
  writeFileAtomically(staleDatesFileOf(store),
                      nlohmann::json(dates).dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
}

std::string sinceWhen(const StaleDates& dates, const std::string& source) {
  const auto date = dates.find(source);
  if (date == dates.end()) return {};
  return fmt::format(" since {} {} UTC", date->second.substr(0, 10), date->second.substr(11, 5));
}

}  // namespace gangway::inline formats
