#include "libpack/import/mesh/three_mf/package.h"

#include <fmt/core.h>

#include "libbase/file.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/words.h"

namespace gangway::packing::three_mf {
namespace {

/// Meshes in XML shrink about tenfold. Small files are let off, as they cannot do harm.
constexpr std::uint64_t kMaxInflation = 200;
constexpr std::uint64_t kAlwaysAllowedBytes = 64 << 20;
constexpr std::size_t kMaxImageBytes = 256 << 20;

Archive openPackage(const std::filesystem::path& file, std::uint64_t sizeBytes) {
  if (sizeBytes == 0) throw BadContent("it is empty");
  try {
    return Archive(file);
  } catch (const ArchiveError&) {
    throw BadContent("it is not a whole zip file, as a 3MF is", kCopyAgain);
  }
}

}  // namespace

Package::Package(const std::filesystem::path& file, Decoder decoder)
    : sizeBytes_(File::openToRead(file).sizeBytes()),
      archive_(openPackage(file, sizeBytes_)),
      decoder_(std::move(decoder)) {}

const Archive::Member* Package::locate(std::string_view name) const {
  if (name.starts_with('/')) name.remove_prefix(1);
  const Archive::Member* member = archive_.find(std::string(name));
  return member != nullptr ? member : archive_.find(withoutPercentEscapes(name));
}

bool Package::has(const std::string& name) const { return locate(name) != nullptr; }

void Package::stream(const std::string& name, const std::function<void(std::span<const std::byte>)>& take) const {
  const Archive::Member* member = locate(name);
  if (member == nullptr) throw BadContent(fmt::format("it has no {}", quotedText(name)));
  if (member->sizeBytes > std::max(kAlwaysAllowedBytes, sizeBytes_ * kMaxInflation)) {
    throw BadContent(
        fmt::format("{} inflates to more than the limit of {} times the file's size", quotedText(name), kMaxInflation));
  }
  try {
    archive_.stream(*member, take);
  } catch (const ArchiveError& error) {
    throw BadContent(fmt::format("{} cannot be read: {}", quotedText(name), error.what()), "copy or export it again");
  }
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

}  // namespace gangway::packing::three_mf
