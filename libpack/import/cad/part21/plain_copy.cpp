#include "libpack/import/cad/part21/plain_copy.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <fstream>

#include "libbase/file_error.h"
#include "libpack/import/cad/part21/ascii.h"
#include "libpack/import/cad/part21/documents.h"
#include "libpack/import/cad/part21/strings.h"

namespace gangway::packing {
namespace {

/// Writes records in the plain form, and notices references that lead nowhere.
class RecordWriter {
 public:
  RecordWriter(const ExchangeFile& file, const std::map<std::string, std::string>& renames)
      : file_(file), renames_(renames) {}

  std::string plainForm(const ExchangeFile::Record& record) {
    std::string line = fmt::format("#{}=", record.id);
    for (std::string_view rest = record.text; !rest.empty();) {
      const char letter = rest.front();
      const std::size_t quoted = letter == '\'' || letter == '/' ? lengthOfStringOrComment(rest) : 0;
      if (letter == '\'') {
        line += '\'' + plainString(*record.type, rest.substr(1, quoted - 2)) + '\'';
      } else if (quoted == 0 && static_cast<unsigned char>(letter) > ' ') {
        if (letter == '#') checkReference(record, rest);
        line += asciiUpper(letter);
      }
      rest.remove_prefix(std::max<std::size_t>(quoted, 1));
    }
    return line + ";\n";
  }

  /// Describes the first reference that leads nowhere. Empty if none does.
  [[nodiscard]] const std::string& brokenReference() const { return brokenReference_; }

 private:
  [[nodiscard]] std::string plainString(std::string_view type, std::string_view written) const {
    // The folder of an external document, which `renames_` has taken into account.
    if (written.empty() || type == "EXTERNAL_SOURCE") return {};
    std::string text = decodeExchangeString(written);
    if (!namesDocuments(type)) return encodeExchangeString(text);
    if (const auto renamed = renames_.find(text); renamed != renames_.end())
      return encodeExchangeString(renamed->second);
    // OpenCASCADE would open any file that is named here, wherever it lies.
    std::ranges::replace(text, '/', '_');
    return encodeExchangeString(text);
  }

  void checkReference(const ExchangeFile::Record& record, std::string_view reference) {
    InstanceId id = 0;
    std::from_chars(reference.data() + 1, reference.data() + reference.size(), id);
    if (brokenReference_.empty() && id != 0 && file_.find(id) == nullptr) {
      brokenReference_ = fmt::format("#{} refers to #{}, which is not in the file", record.id, id);
    }
  }

  const ExchangeFile& file_;
  const std::map<std::string, std::string>& renames_;
  std::string brokenReference_;
};

}  // namespace

std::string writePlainCopy(const ExchangeFile& file, const std::filesystem::path& copy,
                           const PlainCopyOptions& options) {
  std::ofstream out(copy, std::ios::binary);
  out << "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
      << "FILE_SCHEMA(('" << options.schema << "'));\nENDSEC;\nDATA;\n";
  RecordWriter writer(file, options.documentNames);
  for (const ExchangeFile::Record& record : file.records()) out << writer.plainForm(record);
  out << "ENDSEC;\nEND-ISO-10303-21;\n" << std::flush;
  if (!out) throw FileError(file.path(), "a working copy cannot be written", "make room in the work folder");
  return writer.brokenReference();
}

}  // namespace gangway::packing
