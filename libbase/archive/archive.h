#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "libbase/archive/archive_cursor.h"
#include "libbase/text/decoding/decoder.h"

namespace gangway::inline base {

/// Reads a zip, 7z or tar file: an archive of sources, a 3MF or a BCF. Failures throw ArchiveError.
/// It is for one thread.
class Archive {
 public:
  struct Member {
    /// Its place among the archive's entries.
    std::uint64_t index = 0;
    /// As `memberNames` gives it.
    std::string name;
    /// What the archive claims. No more than this is ever inflated, so a limit can be checked beforehand.
    std::uint64_t sizeBytes = 0;
    bool hasName = true;
    bool isOrdinary = true;
    bool isEncrypted = false;
  };
  /// Is told, again and again, how many files have been listed and how many bytes a tar file has inflated to so far.
  /// It may throw.
  using Watch = std::function<void(std::uint64_t files, std::uint64_t bytes)>;

  /// `encoding` is that of names which are not UTF-8. Empty means the format's own, or else the default.
  explicit Archive(std::filesystem::path file, ArchiveKind kind = ArchiveKind::kZip, const std::string& encoding = {},
                   Watch watch = {});

  /// Its files and links, without its folders.
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  /// What the names went through.
  [[nodiscard]] const Decoder& decoder() const { return decoder_; }
  /// The member of that name, or else the first whose `plainMemberName` is the same. Null if there is none.
  [[nodiscard]] const Member* find(const std::string& name) const;

  /// Inflates `member` piece by piece, and checks its size and its checksum. Going back to an earlier member starts the
  /// archive again, so take them in order where there are many. `take` may stream another.
  void stream(const Member& member, const std::function<void(std::span<const std::byte>)>& take) const;

 private:
  [[nodiscard]] std::unique_ptr<ArchiveCursor> start() const;

  std::filesystem::path file_;
  ArchiveKind kind_;
  Decoder decoder_;
  Watch watch_;
  std::vector<Member> members_;
  std::multimap<std::string, std::size_t> byPlainName_;
  /// Where the last member that was streamed ends. Null while one is being streamed.
  mutable std::unique_ptr<ArchiveCursor> idle_;
  /// Members of a 7z are compressed as one, so what spoils one spoils the rest.
  mutable std::optional<ArchiveError> spoiled_;
};

}  // namespace gangway::inline base
