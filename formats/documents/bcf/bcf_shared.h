#pragma once

#include "formats/documents/bcf/bcf.h"

namespace gangway::inline formats {

/// The files that go outside the folders of `topics`, which are all of one version: the version, the project, its
/// extensions and documents. Where two archives had different files of one name, one is renamed, and the topics that
/// refer to it are changed. Adds a sentence to `changes` for each change.
[[nodiscard]] BcfFiles sharedFilesOf(std::vector<BcfTopic>& topics, std::vector<std::string>& changes);

/// Takes from the shared files of `topics` the documents that only `others` refer to.
void withholdDocumentsOf(const std::vector<BcfTopic>& others, std::vector<BcfTopic>& topics);

}  // namespace gangway::inline formats
