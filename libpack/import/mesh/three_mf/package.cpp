#include "libpack/import/mesh/three_mf/package.h"

#include <fmt/core.h>
#include <zip.h>

#include "formats/file.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/common/references.h"
#include "libpack/import/text/words.h"

namespace gangway::three_mf {
namespace {

/// Meshes in XML shrink about tenfold. Small files are let off, as they cannot do harm.
constexpr std::uint64_t kMaxInflation = 200;
constexpr std::uint64_t kAlwaysAllowedBytes = 64 << 20;
constexpr std::size_t kMaxImageBytes = 256 << 20;
constexpr std::size_t kPieceBytes = 1 << 17;

}  // namespace

Package::Package(const std::filesystem::path& file)
    : zip_(nullptr, zip_discard), sizeBytes_(File::openToRead(file).sizeBytes()) {
  if (sizeBytes_ == 0) throw BadContent("it is empty");
  zip_.reset(zip_open(file.c_str(), ZIP_RDONLY, nullptr));
  if (!zip_) throw BadContent("it is not a whole zip file, as a 3MF is", kCopyAgain);
}

std::int64_t Package::locate(std::string_view name) const {
  if (name.starts_with('/')) name.remove_prefix(1);
  for (const std::string& spelling : {std::string(name), withoutPercentEscapes(name)}) {
    // Only the first of these is a hashed look-up.
    for (const zip_flags_t flags : {0U, ZIP_FL_NOCASE}) {
      if (const zip_int64_t index = zip_name_locate(zip_.get(), spelling.c_str(), flags); index >= 0) return index;
    }
  }
  return -1;
}

bool Package::has(const std::string& name) const { return locate(name) >= 0; }

void Package::stream(const std::string& name, const std::function<void(std::span<const std::byte>)>& take) const {
  const std::int64_t index = locate(name);
  if (index < 0) throw BadContent(fmt::format("it has no {}", quotedText(name)));
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(zip_fopen_index(zip_.get(), index, 0), zip_fclose);
  if (!entry) throw BadContent(fmt::format("{} cannot be opened ({})", quotedText(name), zip_strerror(zip_.get())));
  std::vector<std::byte> piece(kPieceBytes);
  for (std::uint64_t total = 0; total <= std::max(kAlwaysAllowedBytes, sizeBytes_ * kMaxInflation);) {
    const zip_int64_t count = zip_fread(entry.get(), piece.data(), piece.size());
    if (count == 0) return;
    if (count < 0) {
      throw BadContent(fmt::format("{} is damaged ({})", quotedText(name), zip_file_strerror(entry.get())),
                       "copy it again");
    }
    take(std::span(piece).first(count));
    total += count;
  }
  throw BadContent(
      fmt::format("{} inflates to more than the limit of {} times the file's size", quotedText(name), kMaxInflation));
}

std::vector<std::byte> Package::read(const std::string& name) const {
  std::vector<std::byte> bytes;
  stream(name, [&](std::span<const std::byte> piece) {
    bytes.insert(bytes.end(), piece.begin(), piece.end());
    if (bytes.size() > kMaxImageBytes)
      throw BadContent(fmt::format("it is over the limit of {} MiB", kMaxImageBytes >> 20));
  });
  return bytes;
}

}  // namespace gangway::three_mf
