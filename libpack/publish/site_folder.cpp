#include "libpack/publish/site_folder.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <thread>

#include "formats/store/part_table.h"
#include "libbase/file_error.h"
#include "libpack/publish/whole_file.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRecordName = ".gangway-site.json";
constexpr const char* kSiteLockName = ".gangway-site.lock";
/// Each file has this name until it is whole, and that of a scratch folder begins with it.
constexpr const char* kDraftName = ".gangway-site.draft";
constexpr const char* kStartAfresh = "publish to an empty folder";

bool isThere(const fs::path& path) {
  std::error_code absent;
  return fs::exists(fs::symlink_status(path, absent));
}

FileError notOurs(const fs::path& path) {
  return {path, "gangway did not write it, or it has been changed since", "move it away, or publish to another folder"};
}

[[noreturn]] void failAt(const fs::path& path, std::string_view action, const std::error_code& error) {
  throw MachineError(path, fmt::format("cannot {} it ({})", action, error.message()),
                     "check the path, the permissions and the free space, then publish again");
}

void makeFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) failAt(folder, "make a folder of", error);
}

}  // namespace

SiteFolder::Lock::Lock(const fs::path& folder, const BuildProgress& progress) {
  constexpr mode_t kReadWriteForAll = 0666;
  // Somebody else's folder is not even given a lock. A record is always there before its page.
  if (isThere(folder / Site::kPage) && !isThere(folder / kRecordName)) throw notOurs(folder / Site::kPage);
  if (std::error_code absent; fs::exists(folder, absent) && !fs::is_directory(folder, absent))
    throw FileError(folder, "it is not a folder", "name a folder, or give --single for one HTML file");
  makeFolder(folder);
  // NFS shares a lock between its clients only if the file is open for writing.
  descriptor_ = ::open((folder / kSiteLockName).c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, kReadWriteForAll);
  if (descriptor_ < 0) failAt(folder / kSiteLockName, "write", {errno, std::generic_category()});
  try {
    for (std::uint64_t tries = 0; ::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; ++tries) {
      progress("waiting for another publication", "tries", tries, 0);
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    }
  } catch (...) {
    ::close(descriptor_);
    throw;
  }
}

SiteFolder::Lock::~Lock() { ::close(descriptor_); }

void SiteFolder::Lock::flush(const fs::path& folder) const {
  if (::syncfs(descriptor_) != 0) failAt(folder, "write to", {errno, std::generic_category()});
}

SiteFolder::SiteFolder(fs::path folder, BuildProgress progress)
    : folder_(std::move(folder)), progress_(std::move(progress)), lock_(folder_, progress_) {
  try {
    if (isThere(folder_ / kRecordName)) record_ = parseSiteRecord(readWholeFile(folder_ / kRecordName));
  } catch (const MalformedData& fault) {
    throw FileError(folder_ / kRecordName, fault.what(), kStartAfresh);
  }
  if (isThere(folder_ / Site::kPage)) {
    livePage_ = hashOf(readWholeFile(folder_ / Site::kPage));
    if (editionOf(livePage_) == nullptr) throw notOurs(folder_ / Site::kPage);
  }
  for (const fs::path& left : fs::directory_iterator(folder_)) {
    if (left.filename().string().starts_with(kDraftName)) fs::remove_all(left);
  }
}

ScratchFolder SiteFolder::makeScratch() const {
  return {folder_ / kDraftName, "check the permissions and the free space"};
}

PublishReport SiteFolder::publish(const Site& site, const std::optional<Scope>& scope) {
  std::vector<std::string> paths = site.paths(progress_);
  paths.pop_back();
  const std::string page = site.read(Site::kPage).value_or("");
  Edition edition{hashOf(page), livePage_, scope ? scope->hash : 0, {paths.begin(), paths.end()}};
  if (edition.page == livePage_) edition.before = editionOf(livePage_)->before;
  refuseOthersFiles(site, edition);

  // Files are recorded before they are written, so that those of a run that is killed are known for ours.
  SiteRecord record = record_;
  if (std::ranges::find(record, edition) == record.end()) record.push_back(edition);
  writeRecord(std::move(record));

  PublishReport report;
  for (const std::string& path : paths) {
    put(path, site.read(path).value_or(""), report);
    progress_("publishing", "files", report.written.files + report.kept.files, paths.size());
  }
  if (edition.page == livePage_) {
    report.kept.add(page.size());
  } else {
    lock_.flush(folder_);
    writeFileAtomically(folder_ / Site::kPage, page);
    report.written.add(page.size());
    livePage_ = edition.page;
  }

  SiteRecord staying{edition};
  if (const Edition* before = editionOf(edition.before); before != nullptr && (!scope || liesWithin(*before, *scope)))
    staying.insert(staying.begin(), *before);
  removeAllBut(std::move(staying), report);
  return report;
}

std::set<std::string> SiteFolder::recordedFiles() const {
  std::set<std::string> files;
  for (const Edition& edition : record_) files.insert(edition.files.begin(), edition.files.end());
  return files;
}

const Edition* SiteFolder::editionOf(std::uint64_t page) const {
  const auto found = std::ranges::find(record_.rbegin(), record_.rend(), page, &Edition::page);
  return found == record_.rend() ? nullptr : &*found;
}

void SiteFolder::refuseOthersFiles(const Site& site, const Edition& edition) const {
  const std::set<std::string> ours = recordedFiles();
  for (const std::string& path : edition.files) {
    if (!ours.contains(path) && isThere(folder_ / path) && !holdsExactly(folder_ / path, site.read(path).value_or("")))
      throw notOurs(folder_ / path);
  }
  if (edition.scope == 0 || !isThere(folder_ / "chunks")) return;
  // A site that was copied without its record may hold any parts, and its files are not ours to remove.
  for (const fs::path& file : fs::recursive_directory_iterator(folder_ / "chunks")) {
    const std::string path = file.lexically_relative(folder_);
    if (Site::keyIn(path) && !ours.contains(path) && !edition.files.contains(path)) {
      throw FileError(file, "it is left from a publication that this folder has no record of, and may show other parts",
                      kStartAfresh);
    }
  }
}

/// Its part pages say what it shows. If one of its files is missing, it may show anything.
bool SiteFolder::liesWithin(const Edition& edition, const Scope& scope) const {
  if (edition.scope != scope.hash) return false;
  try {
    for (const std::string& path : edition.files) {
      const std::optional<ChunkKey> key = Site::keyIn(path);
      if (!key) continue;
      const File file = File::openToRead(folder_ / path);
      if (ByteReader(file.read(0, sizeof(ChunkType))).fixed<ChunkType>() != ChunkType::kParts) continue;
      // No parent is followed, so it does not matter how many entries came before.
      constexpr std::uint32_t kAnyFirstEntry = 1U << 31;
      const Bytes payload = openChunk({*key, file.read(0, file.sizeBytes())}, ChunkType::kParts);
      for (const TreeEntry& entry : decodeEntries(payload, kAnyFirstEntry)) {
        if (entry.triangles > 0 && !scope.holds(entry.id)) return false;
      }
    }
  } catch (const std::runtime_error&) {
    return false;
  }
  return true;
}

/// It compares all of a file that is there, so that publishing again mends one that has been damaged.
void SiteFolder::put(const std::string& path, const std::string& bytes, PublishReport& report) const {
  const fs::path file = folder_ / path;
  if (holdsExactly(file, bytes)) return report.kept.add(bytes.size());
  const fs::path draft = folder_ / kDraftName;
  std::error_code error;
  try {
    makeFolder(file.parent_path());
    File::create(draft).write(0, std::as_bytes(std::span(bytes)));
    fs::rename(draft, file, error);
    if (error) failAt(file, "write", error);
  } catch (const FileError& fault) {
    fs::remove(draft, error);
    throw MachineError(file, fault.causeAndRemedy(), "until then, the site shows what it did before");
  }
  report.written.add(bytes.size());
}

void SiteFolder::removeAllBut(SiteRecord staying, PublishReport& report) {
  for (const std::string& path : recordedFiles()) {
    if (staying.back().files.contains(path)) continue;
    const fs::path file = folder_ / path;
    std::error_code error;
    const std::uint64_t bytes = fs::file_size(file, error);
    if (error) continue;
    if (staying.front().files.contains(path)) {
      report.earlier.add(bytes);
      continue;
    }
    fs::remove(file, error);
    if (error) failAt(file, "remove", error);
    report.removed.add(bytes);
    // It goes only if it is empty.
    ::rmdir(file.parent_path().c_str());
  }
  writeRecord(std::move(staying));
}

void SiteFolder::writeRecord(SiteRecord record) {
  if (record != record_) writeFileAtomically(folder_ / kRecordName, printSiteRecord(record));
  record_ = std::move(record);
}

}  // namespace gangway::packing
