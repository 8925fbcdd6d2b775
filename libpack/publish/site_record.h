#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

namespace gangway::packing {

/// A publication that has files in a folder, or is about to.
struct Edition {
  /// The hashes of its page, and of the page that was there before it.
  std::uint64_t page = 0;
  std::uint64_t before = 0;
  /// For one that holds only some parts, a hash of how they were asked for. Otherwise 0.
  std::uint64_t scope = 0;
  /// Their paths within the folder, without the page's.
  std::set<std::string> files;

  bool operator==(const Edition&) const = default;
};

/// All that gangway has written in a site's folder.
using SiteRecord = std::vector<Edition>;

[[nodiscard]] std::string printSiteRecord(const SiteRecord& record);
/// Throws MalformedData, also for a path that no site has.
[[nodiscard]] SiteRecord parseSiteRecord(std::string_view text);

}  // namespace gangway::packing
