#include "libpack/import/mesh/common/problems.h"

#include <algorithm>

#include "libbase/file_error.h"

namespace gangway::packing {

void BadContent::throwAt(const std::filesystem::path& file, const std::string& place) const {
  throw FileError(file, place.empty() ? what() : place + ": " + what(), remedy_);
}

void warnOnce(ReadLog& log, std::string warning) {
  constexpr std::size_t kMaxWarnings = 50;
  if (log.warnings.size() > kMaxWarnings || std::ranges::find(log.warnings, warning) != log.warnings.end()) return;
  log.warnings.push_back(log.warnings.size() < kMaxWarnings ? std::move(warning) : "further warnings are not shown");
}

}  // namespace gangway::packing
