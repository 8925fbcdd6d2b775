#include "libpack/publish/single_file.h"

#include <fmt/core.h>

#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libbase/scratch_folder.h"
#include "libbase/text/html.h"
#include "libpack/assemble/copy_store.h"
#include "libpack/publish/private_folders.h"
#include "libpack/publish/whole_file.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// A file's last line, by which it is known for ours, and as unchanged since.
std::string sealOf(std::string_view page) { return fmt::format("\n<!--gangway {:016x}-->\n", hashOf(page)); }

bool mayBeReplaced(const fs::path& path) {
  std::error_code absent;
  const std::uint64_t bytes = fs::file_size(path, absent);
  if (absent || bytes == 0) return true;
  const std::size_t sealBytes = sealOf("").size();
  if (bytes < sealBytes || bytes > SingleFile::kMostBytes) return false;
  const std::string text = readWholeFile(path);
  return text.ends_with(sealOf(std::string_view(text).substr(0, text.size() - sealBytes)));
}

const fs::path& checkedForSingle(const fs::path& path) {
  if (std::error_code absent; fs::is_directory(path, absent))
    throw FileError(path, "it is a folder", "with --single, name an HTML file");
  if (!mayBeReplaced(path))
    throw FileError(path, "--single did not write it, or it has been changed since", "move it away, or name another");
  return path;
}

std::string bytesForVisitors(const Store& store, const BuildProgress& progress) {
  const ScratchFolder scratch;
  const File copy = File::create(scratch / "copy.gway");
  StoreWriter writer(copy);
  copyModel(store, writer, progress);
  Manifest manifest = store.manifest();
  manifest.cells.reset();
  removePrivateFolders(manifest);
  writer.finish(manifest);
  return readWholeFile(copy.path());
}

}  // namespace

SingleFile::SingleFile(const fs::path& path, WebViewer viewer)
    : page_(std::move(viewer.singlePage)), output_(checkedForSingle(path)) {}

void SingleFile::checkRoomFor(std::uint64_t storeBytes) const { checkSize(page_.size() + storeBytes / 3 * 4); }

void SingleFile::checkSize(std::uint64_t fileBytes) const {
  if (fileBytes <= kMostBytes) return;
  constexpr std::uint64_t kMegabyte = 1'000'000;
  throw FileError(output_.file().path(),
                  fmt::format("it would take at least {} MB, and a single file may have {} MB, to fit in a mail",
                              (fileBytes + kMegabyte - 1) / kMegabyte, kMostBytes / kMegabyte),
                  "choose fewer parts with --where or --view, or leave out --single and publish a site");
}

PublishReport SingleFile::publish(const Store& store, const Publication& publication, const BuildProgress& progress) {
  const std::optional<CellsLink>& cells = store.manifest().cells;
  checkRoomFor(store.sizeBytes() - (cells ? std::min(cells->storedBytes, store.sizeBytes()) : 0));
  const auto addressOf = [](const std::string& text) { return "data:application/json;base64," + base64Of(text); };
  std::string page =
      pageWith(page_, publication, "store",
               "data:application/octet-stream;base64," + base64Of(bytesForVisitors(store, progress)), addressOf);
  page += sealOf(page);
  checkSize(page.size());
  if (holdsExactly(output_.file().path(), page)) return {.kept = {1, page.size()}};
  output_.file().write(0, std::as_bytes(std::span(page)));
  output_.publish();
  return {.written = {1, page.size()}};
}

}  // namespace gangway::packing
