#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "libbase/archive/archive.h"
#include "libpack/assemble/build_store.h"
#include "libpack/job/find/source.h"

namespace gangway::inline base {}

namespace gangway::packing {

/// Searches files, folders and archives for sources.
class SourceFinder {
 public:
  /// Takes the name of a file, or of a folder that cannot be listed, from the search's base. Says whether to pass it
  /// by.
  using Filter = std::function<bool(const std::string& name, bool isFolder)>;

  /// Archives are unpacked under `workFolder`. If `only` names any sources, what cannot be one of them or be read by
  /// one is left in its archive, and is found as a failure. `only` and `progress` must outlive the finder.
  SourceFinder(std::filesystem::path workFolder, const std::set<std::string>& only, const BuildProgress& progress)
      : workFolder_(std::move(workFolder)), only_(only), progress_(progress) {}

  /// The sources at or under `path`, named relative to `base`. Both are absolute. Whatever is wrong with one of them
  /// is its `failure`; only a failure to write to the work folder throws. `alias` is what the caller will call `path`.
  /// `encoding` is as in ReadOptions.
  [[nodiscard]] std::vector<Source> find(const std::filesystem::path& path, const std::filesystem::path& base,
                                         const std::string& encoding, const Filter& skip = {},
                                         const std::string& alias = {});

  /// As in PackReport.
  [[nodiscard]] std::map<std::string, std::uint64_t> otherFiles() const;
  /// About names whose encoding is in doubt.
  [[nodiscard]] const std::set<std::string>& warnings() const { return warnings_; }
  /// The real path of each folder that `find` was given, or that holds a file which it was given.
  [[nodiscard]] const std::set<std::filesystem::path>& namedFolders() const { return namedFolders_; }

 private:
  /// What an outermost archive may still unpack to.
  struct Allowance {
    std::uint64_t files = 0;
    std::uint64_t bytes = 0;
  };
  struct Search {
    std::filesystem::path base;
    std::string encoding;
    Filter skip;
    std::string alias;
    std::vector<Source> found;
    std::set<std::filesystem::path> folders;
    /// Those that are being searched, outermost first.
    std::vector<std::filesystem::path> openFolders;
    /// The outermost one that is being searched.
    std::filesystem::path archive;
    int archiveDepth = 0;
    Allowance allowance;
  };

  void visit(const std::filesystem::path& path, const std::string& name, bool named);
  void visitFolder(const std::filesystem::path& folder, const std::string& name);
  void visitFile(const std::filesystem::path& file, const std::string& name, bool named);
  void visitArchive(const std::filesystem::path& file, ArchiveKind kind, const std::string& name, bool named);
  [[nodiscard]] std::string joined(const std::string& folder, const std::filesystem::path& name) const;
  void warnOfNames(const std::filesystem::path& base);
  [[nodiscard]] bool mayBeWanted(const std::string& name) const;
  [[nodiscard]] Allowance allowanceFor(const std::filesystem::path& file) const;
  void spendAllowance(const std::filesystem::path& file, const Archive& archive);
  std::filesystem::path unpack(const std::filesystem::path& file, const std::string& name, const Archive& archive);
  void noteCompanionsOf(const std::filesystem::path& source);
  void add(const std::filesystem::path& file, const std::string& name, std::optional<std::string> failure = {});

  std::filesystem::path workFolder_;
  const std::set<std::string>& only_;
  const BuildProgress& progress_;
  Search search_;
  std::set<std::filesystem::path> otherFiles_;
  std::set<std::filesystem::path> namedFolders_;
  std::set<std::string> warnings_;
  /// What is read along with a source, and so is not called skipped: a folder or a path without its extension, and
  /// an extension.
  std::set<std::pair<std::filesystem::path, std::string>> companions_;
  /// Where each archive went, by its real path, so that one that is reached twice gives the same files.
  std::map<std::filesystem::path, std::filesystem::path> unpacked_;
  std::uint64_t visited_ = 0;
};

}  // namespace gangway::packing
