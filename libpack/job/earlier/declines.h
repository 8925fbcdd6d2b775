#pragma once

#include <functional>

#include "libpack/job/earlier/earlier_pack.h"
#include "libpack/job/earlier/part_pool.h"

namespace gangway::packing {

/// The parts that sources have now and did not have the last time.
class NewParts {
 public:
  void add(const Source& source, const ConvertedSource& now, const EarlierPack& earlier);
  /// The name of the source that has such a part, or null. Each is given once.
  [[nodiscard]] const std::string* claim(const PartTraits& part);

 private:
  PartPool parts_;
  std::vector<std::string> sources_;
};

/// How `now` is so much worse than its last copy that the export is probably at fault: it has lost a file that goes
/// with it, its end, or over half of its parts. Parts that have arrived in another source are not lost. `newParts` is
/// called only if that matters.
[[nodiscard]] std::optional<ReadLog::LostPart> declineOf(const Source& source, const ConvertedSource& now,
                                                         const EarlierPack& earlier,
                                                         const std::function<NewParts&()>& newParts);

}  // namespace gangway::packing
