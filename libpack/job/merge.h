#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "libpack/assemble/build_store.h"
#include "libpack/job/work/limits.h"

namespace gangway::packing {

struct MergeRequest {
  std::vector<std::filesystem::path> stores;
  /// It may be one of them.
  std::filesystem::path output;
  Limits limits;
  /// Both as in PackRequest.
  std::filesystem::path work;
  std::function<void(const std::string&)> warnNow;
};

/// Joins stores into one hierarchy, with their parts, ids, omissions and stale marks. The result appears whole or not
/// at all, and does not depend on the stores' order. Throws FileError if one is damaged, if their tolerances differ, or
/// if two hold a source of the same name. `progress` is as for `pack`.
BuildReport merge(const MergeRequest& request, const BuildProgress& progress);

}  // namespace gangway::packing
