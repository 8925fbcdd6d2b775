#include "libbase/archive/archive.h"

#include <fmt/core.h>

#include <algorithm>

#include "libbase/archive/member_names.h"
#include "libbase/text/folding.h"

namespace gangway::inline base {

Archive::Archive(std::filesystem::path file, ArchiveKind kind, const std::string& encoding, Watch watch)
    : file_(std::move(file)),
      kind_(kind),
      decoder_(encoding, kind == ArchiveKind::kZip ? kZipEncoding : kDefaultEncoding),
      watch_(std::move(watch)) {
  std::vector<std::string> written;
  const std::unique_ptr<ArchiveCursor> cursor = start();
  while (const std::optional<ArchiveCursor::Entry> entry = cursor->next()) {
    if (entry->isFolder) continue;
    written.push_back(entry->name.value_or(fmt::format("member {}", cursor->entriesPassed())));
    members_.push_back({.index = cursor->entriesPassed() - 1,
                        .sizeBytes = entry->sizeBytes,
                        .hasName = entry->name.has_value(),
                        .isOrdinary = entry->isOrdinary,
                        .isEncrypted = entry->isEncrypted});
    if (watch_) watch_(members_.size(), 0);
  }
  std::vector<std::string> names = memberNames(written, decoder_);
  for (std::size_t i = 0; i < names.size(); ++i) members_[i].name = std::move(names[i]);
  std::erase_if(members_, [](const Member& member) { return member.name.ends_with('/'); });
  for (std::size_t i = 0; i < members_.size(); ++i) byPlainName_.emplace(plainMemberName(members_[i].name), i);
}

std::unique_ptr<ArchiveCursor> Archive::start() const {
  return std::make_unique<ArchiveCursor>(file_, kind_, [watch = watch_](std::uint64_t bytes) {
    if (watch) watch(0, bytes);
  });
}

const Archive::Member* Archive::find(const std::string& name) const {
  const auto [first, end] = byPlainName_.equal_range(plainMemberName(name));
  if (first == end) return nullptr;
  const auto exact = std::find_if(first, end, [&](const auto& entry) { return members_[entry.second].name == name; });
  return &members_[(exact != end ? exact : first)->second];
}

void Archive::stream(const Member& member, const std::function<void(std::span<const std::byte>)>& take) const {
  constexpr std::uint64_t kPieceBytes = 1 << 17;
  if (member.isEncrypted) failAsEncrypted();
  if (!member.hasName) throw ArchiveError("its name is marked as Unicode, and is not", "make the archive again");
  if (!member.isOrdinary)
    throw ArchiveError("it is a link or a device, which is never unpacked", "put the file itself in the archive");
  if (spoiled_) throw ArchiveError(*spoiled_);
  std::unique_ptr<ArchiveCursor> cursor = std::move(idle_);
  if (!cursor || cursor->entriesPassed() > member.index) cursor = start();
  Bytes piece(std::min(kPieceBytes - 1, member.sizeBytes) + 1);
  std::uint64_t doneBytes = 0;
  try {
    while (cursor->entriesPassed() <= member.index) {
      if (!cursor->next()) failAsDamaged(kind_);
    }
    while (const std::size_t count = cursor->read(piece)) {
      if ((doneBytes += count) > member.sizeBytes) failAsDamaged(kind_);
      take(std::span(piece).first(count));
    }
  } catch (const ArchiveError& error) {
    if (kind_ == ArchiveKind::kSevenZip) spoiled_ = error;
    throw;
  }
  if (doneBytes != member.sizeBytes) failAsDamaged(kind_);
  idle_ = std::move(cursor);
}

}  // namespace gangway::inline base
