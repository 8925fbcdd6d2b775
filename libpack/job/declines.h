#pragma once

#include <functional>
#include <span>

#include "libpack/job/earlier_pack.h"

namespace gangway {

/// A source that has been read, as a place that another's parts may have moved to.
struct Neighbour {
  const Source& source;
  const ConvertedSource& converted;
};

/// How `now` is so much worse than its last copy that the export is probably at fault: it has lost its attribute file,
/// or over half of its parts. Parts that are new in a neighbour are not lost. `neighbours` is called only if that
/// matters.
[[nodiscard]] std::optional<ReadLog::LostPart> declineOf(const Source& source, const ConvertedSource& now,
                                                         const EarlierPack& earlier,
                                                         const std::function<std::vector<Neighbour>()>& neighbours);

}  // namespace gangway
