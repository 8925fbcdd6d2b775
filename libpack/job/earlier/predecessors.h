#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "libpack/job/earlier/last_copy.h"

namespace gangway::packing {

// `renamedSources` compares finished stores. These tell what a new file replaces before it is let into one, when it may
// be broken, or a small part of what it was.

/// By the name of a source that is new, the name of the source, archive or folder that it replaces.
using Predecessors = std::map<std::string, std::string>;

/// A source's name, and those of the archives and folders that it is in.
[[nodiscard]] std::vector<std::string> holdersOf(const std::string& name);

/// Where two names differ only in their revisions, and neither has a rival.
[[nodiscard]] Predecessors predecessorsByName(std::span<const std::string> newcomers, std::span<const LastCopy> gone);

/// Where over half of a newcomer's parts were in one source of the same folder, by identifier or by name and place. Of
/// several newcomers, the one with the most parts follows it.
[[nodiscard]] Predecessors predecessorsByContents(std::span<const ConvertedSource* const> newcomers,
                                                  std::span<const LastCopy> gone);

}  // namespace gangway::packing
