#include "libpack/import/cad/step_references.h"

#include <algorithm>
#include <cstring>

#include "libpack/import/cad/part21/documents.h"

namespace gangway {
namespace {

bool holds(std::string_view text, std::string_view word) {
  return memmem(text.data(), text.size(), word.data(), word.size()) != nullptr;
}

}  // namespace

std::vector<std::filesystem::path> stepReferences(const std::filesystem::path& file) {
  std::vector<std::filesystem::path> found;
  try {
    // Most files refer to nothing, and a search is many times quicker than an index.
    const MappedFile mapped(file);
    if (!holds(mapped.text(), "DOCUMENT") && !holds(mapped.text(), "document")) return found;
    for (const ExternalDocument& document : externalDocuments(ExchangeFile(file))) {
      if (!document.file.empty() && std::ranges::find(found, document.file) == found.end()) {
        found.push_back(document.file);
      }
    }
  } catch (const std::runtime_error&) {
    // The reader reports the fault when the file's turn comes.
    found.clear();
  }
  return found;
}

}  // namespace gangway
