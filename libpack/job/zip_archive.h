#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

struct zip;

namespace gangway {

/// A fault of an archive, as opposed to one of the disk that it is unpacked to. The message gives cause and remedy.
struct ArchiveError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class ZipArchive {
 public:
  struct Member {
    std::uint64_t index = 0;
    /// As the archive gives it, in UTF-8 and with `/` between folders.
    std::string name;
    /// What the archive claims. No more than this is ever written.
    std::uint64_t sizeBytes = 0;
  };

  /// Throws ArchiveError.
  explicit ZipArchive(const std::filesystem::path& file);

  /// Its files, without its folders.
  [[nodiscard]] const std::vector<Member>& members() const { return members_; }

  /// Writes `member` as an ordinary file under `folder`, never outside it and never over another file.
  /// `onBytes` is told the size of each piece. Throws ArchiveError, having written nothing, or FileError.
  void extract(const Member& member, const std::filesystem::path& folder,
               const std::function<void(std::uint64_t)>& onBytes);

 private:
  void copy(const Member& member, const std::filesystem::path& target,
            const std::function<void(std::uint64_t)>& onBytes);

  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::vector<Member> members_;
};

}  // namespace gangway
