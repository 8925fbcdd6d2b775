#include "libpack/import/cad/step_references.h"

#include <algorithm>
#include <array>

#include "libpack/import/cad/part21/documents.h"
#include "libpack/import/text/scan_text.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

constexpr std::size_t kLongestRecordBytes = 4096;

/// `text` is in lower case.
bool namesStepFile(std::string_view text) {
  constexpr std::array<std::string_view, 2> kTypes{"document", "external_identification"};
  // An escape may hide the extension.
  constexpr std::array<std::string_view, 4> kEndings{".stp", ".step", ".p21", "\\x2\\"};
  for (const std::string_view type : kTypes) {
    for (std::size_t at = text.find(type); at != std::string_view::npos; at = text.find(type, at + 1)) {
      std::string_view record = text.substr(at, kLongestRecordBytes);
      record = record.substr(0, record.find(");"));
      if (std::ranges::any_of(kEndings,
                              [&](std::string_view ending) { return record.find(ending) != std::string_view::npos; }))
        return true;
    }
  }
  return false;
}

/// Most files refer to nothing, and this takes little time and fixed memory, where an index holds the whole file.
bool mayRefer(const std::filesystem::path& file) {
  std::string text;
  bool refers = false;
  scanText(file, Decoder(), std::filesystem::file_size(file), [&](std::string_view piece) {
    text.erase(0, text.size() - std::min(text.size(), kLongestRecordBytes));
    for (const char letter : piece) {
      // Lines may break anywhere.
      if (!isSpace(letter)) text += lowerCase(letter);
    }
    refers = namesStepFile(text);
    return !refers;
  });
  return refers;
}

}  // namespace

std::vector<std::filesystem::path> stepReferences(const std::filesystem::path& file, const Decoder& decoder) {
  std::vector<std::filesystem::path> found;
  try {
    if (!mayRefer(file)) return found;
    for (const ExternalDocument& document : externalDocuments(ExchangeFile(file, decoder), decoder)) {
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

}  // namespace gangway::packing
