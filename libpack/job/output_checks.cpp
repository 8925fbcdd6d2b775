#include "libpack/job/output_checks.h"

#include <algorithm>
#include <array>

#include "formats/store/outputs.h"
#include "libbase/file_error.h"
#include "libbase/text/folding.h"
#include "libpack/import/process/source_format.h"
#include "libpack/job/report_json.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

bool holdsAnything(const fs::path& file) {
  std::error_code missing;
  return fs::is_regular_file(file, missing) && fs::file_size(file, missing) > 0;
}

bool isNamedLikeInput(const fs::path& file) {
  constexpr std::array kExtensions{".toml", ".mtl",  ".att", ".bin", ".png", ".jpg",
                                   ".jpeg", ".webp", ".bmp", ".tga", ".gif"};
  return formatByName(file) || adviceForUnreadFormat(file) || isNamedLikeArchive(file) ||
         std::ranges::find(kExtensions, extensionOf(withoutGz(file))) != kExtensions.end();
}

bool isAttributeFileOf(const fs::path& file, const Source& source) {
  const auto stemOf = [](const fs::path& path) { return folded(withoutGz(path).stem().native()); };
  return extensionOf(withoutGz(file)) == ".txt" && formatByName(source.file) == Format::kRvm &&
         stemOf(file) == stemOf(source.file) && isSameFile(fs::absolute(file).parent_path(), source.file.parent_path());
}

}  // namespace

void checkStoreOutput(const fs::path& store) {
  if (!holdsAnything(store) || beginsLikeStore(store)) return;
  // Damage may have left nothing of a store but its name.
  if (extensionOf(store) == ".gway") {
    const FileHead head = readHead(store);
    if (!formatByContent(head) && !head.isGzip()) return;
  }
  throw FileError(store,
                  isNamedLikeInput(store) ? "writing it would overwrite a source"
                                          : "writing it would overwrite a file that is not a store",
                  "name another file");
}

void checkReportOutput(const fs::path& report, std::span<const Source> sources, std::span<const fs::path> inputs) {
  // An earlier report is never of use to a reader, even where one looks at it.
  if (!holdsAnything(report) || isReport(readHead(report).bytes)) return;
  refuseToReplace(report, inputs);
  refuseToReplaceStoreOrViews(report);
  const auto mayRead = [&](const Source& source) {
    return isSameFile(report, source.file) || isAttributeFileOf(report, source);
  };
  if (isNamedLikeInput(report) || std::ranges::any_of(sources, mayRead))
    throw FileError(report, "writing it would overwrite a source, or a file that goes with one", "name another file");
}

}  // namespace gangway::packing
