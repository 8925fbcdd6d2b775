#include "demo/demo_folder.h"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>

#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"

namespace gangway::demo {
namespace {

namespace fs = std::filesystem;

constexpr const char* kRecordName = ".gangway-demo";
constexpr std::string_view kRecordTitle = "Files that gangway demo wrote, and may replace:";

std::string fingerprintOf(const fs::path& path) {
  constexpr std::uint64_t kPieceBytes = 1 << 20;
  const File file = File::openToRead(path);
  const std::uint64_t sizeBytes = file.sizeBytes();
  std::uint64_t hash = 0;
  Bytes piece;
  for (std::uint64_t offset = 0; offset < sizeBytes; offset += kPieceBytes) {
    piece.resize(std::min(kPieceBytes, sizeBytes - offset));
    file.read(offset, piece);
    hash = hashOf(piece, hash);
  }
  return fmt::format("{:016x}", hash);
}

/// Of the name itself: a link counts as something, even if it leads nowhere.
fs::file_status statusOf(const fs::path& path) {
  std::error_code ignored;
  return fs::symlink_status(path, ignored);
}

[[noreturn]] void refuse(const fs::path& path) {
  throw FileError(path, "the demo would overwrite it, and it is not as the demo left it",
                  "move it away, or name another folder, as in `gangway demo new-folder`");
}

}  // namespace

DemoFolder::DemoFolder(fs::path folder, const std::vector<std::string>& names) : folder_(std::move(folder)) {
  readRecord();
  for (const std::string& name : names) {
    const fs::path path = folder_ / name;
    if (!fs::exists(statusOf(path))) continue;
    const auto known = fingerprints_.find(name);
    if (known == fingerprints_.end() || !fs::is_regular_file(statusOf(path)) || known->second != fingerprintOf(path)) {
      refuse(path);
    }
  }
}

fs::path DemoFolder::prepare(const std::string& name) const {
  fs::path path = folder_ / name;
  std::error_code error;
  fs::create_directories(path.parent_path(), error);
  if (error) throw FileError(path.parent_path(), "cannot make this folder: " + error.message(), "name another folder");
  return path;
}

void DemoFolder::adopt(const std::string& name) {
  fingerprints_[name] = fingerprintOf(folder_ / name);
  std::string record = fmt::format("{}\n", kRecordTitle);
  for (const auto& [known, fingerprint] : fingerprints_) record += fmt::format("{} {}\n", fingerprint, known);
  writeFileAtomically(folder_ / kRecordName, record);
}

void DemoFolder::readRecord() {
  const fs::path path = folder_ / kRecordName;
  if (!fs::exists(statusOf(path))) return;
  if (!fs::is_regular_file(statusOf(path))) refuse(path);
  std::ifstream record(path);
  std::string title;
  if (!std::getline(record, title) || title != kRecordTitle) refuse(path);
  for (std::string fingerprint, name; record >> fingerprint >> std::ws && std::getline(record, name);) {
    fingerprints_[name] = fingerprint;
  }
}

}  // namespace gangway::demo
