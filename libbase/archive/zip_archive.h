#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "libbase/bytes.h"

struct zip;

namespace gangway::inline base {

/// A fault of an archive, as opposed to one of the disk that it is unpacked to. The message is the cause.
struct ArchiveError : MalformedData {
  ArchiveError(const std::string& cause, std::string whatToDo) : MalformedData(cause), remedy(std::move(whatToDo)) {}

  [[nodiscard]] std::string causeAndRemedy() const { return what() + ("; " + remedy); }

  std::string remedy;
};

/// Reads a zip file: an archive of sources, a 3MF or a BCF. Failures throw ArchiveError.
class ZipArchive {
 public:
  struct Member {
    std::uint64_t index = 0;
    /// As the archive gives it, in UTF-8 and with `/` between folders.
    std::string name;
    /// What the archive claims. No more than this is ever inflated, so a limit can be checked beforehand.
    std::uint64_t sizeBytes = 0;
  };

  explicit ZipArchive(const std::filesystem::path& file);

  /// Its files, without its folders.
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }
  /// The member of that name, or else the first whose `plainName` is the same. Null if there is none.
  [[nodiscard]] const Member* find(const std::string& name) const;
  /// In ASCII lower case, with `/` between folders and no `./` in front.
  [[nodiscard]] static std::string plainName(std::string name);

  /// Inflates `member` piece by piece, and checks its size and its checksum.
  void stream(const Member& member, const std::function<void(std::span<const std::byte>)>& take) const;

 private:
  std::unique_ptr<::zip, void (*)(::zip*)> zip_;
  std::vector<Member> members_;
  std::multimap<std::string, std::size_t> byPlainName_;
};

}  // namespace gangway::inline base
