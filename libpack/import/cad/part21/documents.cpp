#include "libpack/import/cad/part21/documents.h"

#include <algorithm>
#include <array>
#include <map>

#include "libpack/import/cad/part21/ascii.h"
#include "libpack/import/text/references.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kAssignment = "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT";
constexpr std::array<std::string_view, 3> kStepExtensions{".STP", ".STEP", ".P21"};
constexpr std::array<std::string_view, 12> kOtherModelExtensions{
    ".STPZ", ".JT", ".CATPART", ".CATPRODUCT", ".CGR", ".PRT", ".SLDPRT", ".IPT", ".PAR", ".X_T", ".IGS", ".IGES"};

bool hasExtension(const std::string& name, std::span<const std::string_view> extensions) {
  return std::ranges::find(extensions, asciiUpper(fs::path(name).extension().string())) != extensions.end();
}

fs::path locate(const fs::path& folder, const std::string& statedFolder, const std::string& name,
                const Decoder& decoder) {
  const auto follow = [&](std::string_view path) {
    return findPath(folder, path.substr(std::min(path.find_first_not_of("/\\"), path.size())), decoder);
  };
  std::optional<fs::path> found = follow(statedFolder + "/" + name);
  if (!found) found = follow(name);
  if (!found) found = findBareName(folder, name, decoder);
  return found.value_or("").lexically_normal();
}

}  // namespace

bool namesDocuments(std::string_view type) {
  return type == "DOCUMENT_FILE" || type == "DOCUMENT" || type == kAssignment;
}

std::vector<ExternalDocument> externalDocuments(const ExchangeFile& file, const Decoder& decoder) {
  std::map<std::string, std::string> folderOfName;
  for (const ExchangeFile::Record& record : file.records()) {
    if (!namesDocuments(*record.type)) continue;
    const Instance instance = file.instance(record);
    // Exporters put the name in either of the first two attributes.
    for (const std::string& name : {instance[0].string(), instance[1].string()}) {
      if (!hasExtension(name, kStepExtensions) && !hasExtension(name, kOtherModelExtensions)) continue;
      std::string& folder = folderOfName[name];
      if (instance.type() == kAssignment && instance[2].isReference()) folder = instance[2].instance()[0].string();
    }
  }
  std::vector<ExternalDocument> documents;
  for (const auto& [name, folder] : folderOfName) {
    ExternalDocument document{.name = name, .isStep = hasExtension(name, kStepExtensions)};
    if (document.isStep) document.file = locate(file.path().parent_path(), folder, name, decoder);
    // Some exporters list the file itself among its documents.
    std::error_code ignored;
    if (!fs::equivalent(document.file, file.path(), ignored)) documents.push_back(std::move(document));
  }
  return documents;
}

}  // namespace gangway::packing
