#include "libpack/import/cad/step/stage_step.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "libbase/file_error.h"
#include "libpack/import/cad/part21/documents.h"
#include "libpack/import/cad/part21/plain_copy.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// Real assemblies nest a dozen files deep.
constexpr std::size_t kDeepestReference = 200;
/// What a reference that was cut leads to. Nothing has this name.
constexpr const char* kNoFile = "none.stp";

std::size_t countTessellatedOnlyBodies(const ExchangeFile& file) {
  std::size_t tessellated = 0;
  std::size_t exact = 0;
  for (const ExchangeFile::Record& record : file.records()) {
    const std::string& type = *record.type;
    if (type == "TESSELLATED_SOLID" || type == "TESSELLATED_SHELL") ++tessellated;
    if (type == "CLOSED_SHELL" || type == "OPEN_SHELL") ++exact;
  }
  // An exporter that writes both forms writes one of each for every body.
  return tessellated - std::min(tessellated, exact);
}

class Stager {
 public:
  explicit Stager(const ReadContext& context) : context_(context) {}

  StagedStep stageAll() {
    result_.root = context_.scratch / stage(context_.file);
    return std::move(result_);
  }

 private:
  /// Gives the name of the copy.
  std::string stage(const fs::path& path) {
    const ExchangeFile file(path, context_.decoder);
    if (chain_.empty()) result_.schema = file.schema();
    result_.tessellatedBodies += countTessellatedOnlyBodies(file);
    std::vector<ExternalDocument> documents;
    try {
      documents = externalDocuments(file, context_.decoder);
    } catch (const BadInstance& error) {
      throw FileError(path, error.what(), "export it again");
    }
    PlainCopyOptions options{.schema = file.schema()};
    chain_.push_back(fs::canonical(path));
    for (const ExternalDocument& document : documents) options.documentNames[document.name] = stageReference(document);
    chain_.pop_back();
    std::string name = fmt::format("{}.stp", ++filesWritten_);
    const std::string broken = writePlainCopy(file, context_.scratch / name, options);
    if (!broken.empty())
      context_.log.warnings.push_back(
          fmt::format("in {}, {}", context_.decoder.decode(path.filename().string()), broken));
    return name;
  }

  std::string stageReference(const ExternalDocument& document) {
    if (!document.isStep) {
      result_.foreignDocuments.push_back(document.name);
      return kNoFile;
    }
    if (document.file.empty())
      return cut(document, "the assembly refers to this file, which is missing; put it beside the assembly");
    const fs::path path = fs::canonical(document.file);
    if (const auto known = copies_.find(path); known != copies_.end()) return known->second;
    if (std::ranges::find(chain_, path) != chain_.end())
      return cut(document, "this file is a part of itself; export the assembly again");
    if (chain_.size() >= kDeepestReference) {
      return cut(document, fmt::format("references nest more than {} files deep", kDeepestReference));
    }
    try {
      return copies_[path] = stage(document.file);
    } catch (const FileError& error) {
      return copies_[path] = cut(document, error.causeAndRemedy());
    }
  }

  std::string cut(const ExternalDocument& document, const std::string& cause) {
    context_.log.lostFiles.push_back(document.name);
    std::vector<ReadLog::LostPart>& lost = context_.log.lostParts;
    if (std::ranges::find(lost, document.name, &ReadLog::LostPart::part) == lost.end())
      lost.push_back({document.name, cause});
    return kNoFile;
  }

  const ReadContext& context_;
  StagedStep result_;
  /// The files that led to the one being staged.
  std::vector<fs::path> chain_;
  std::map<fs::path, std::string> copies_;
  std::size_t filesWritten_ = 0;
};

}  // namespace

StagedStep stageStep(const ReadContext& context) { return Stager(context).stageAll(); }

}  // namespace gangway::packing
