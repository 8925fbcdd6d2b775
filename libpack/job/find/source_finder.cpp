#include "libpack/job/find/source_finder.h"

#include <fmt/core.h>

#include <algorithm>

#include "libbase/file_error.h"
#include "libbase/text/decoding/decoder.h"
#include "libpack/import/process/source_format.h"
#include "libpack/import/process/unpack_limits.h"
#include "libpack/import/text/file_search.h"
#include "libpack/job/find/assemblies.h"
#include "libpack/job/find/unpack_member.h"
#include "libpack/job/work/paths.h"
#include "libpack/job/work/work_folder.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLeftPacked = "it was not unpacked, since --only does not name it";

/// Version control, work folders, and the shadow files that macOS leaves on shares and in archives.
bool isHidden(const fs::path& name) {
  return (name.native().starts_with('.') && name != "." && name != "..") || name == "__MACOSX" ||
         name == kWorkFolderName;
}

bool mayHoldModel(const fs::path& file) {
  return formatByName(file) || adviceForUnreadFormat(file) || isNamedLikeArchive(file);
}

bool mayHoldModel(const Archive::Member& member) {
  const fs::path name = member.name;
  return !member.hasName || (mayHoldModel(name) && std::none_of(name.begin(), name.end(), isHidden));
}

/// A source that no other source reads, and that gives its name to no other.
bool standsAlone(const fs::path& name) {
  const std::string extension = extensionOf(name);
  return formatByName(name) && !mayBeInAssembly(name) && extension != ".ifczip" && extension != ".zae";
}

/// Content decides. An archive that is too damaged to show what it is, and a tar file, go by their names.
std::optional<ArchiveKind> archiveKindOf(const fs::path& file, const FileHead& head) {
  if (head.isZip()) return ArchiveKind::kZip;
  if (head.isSevenZip()) return ArchiveKind::kSevenZip;
  if (isNamedLikeTar(file)) return ArchiveKind::kTar;
  if (!isNamedLikeArchive(file) || head.isGzip() || formatByContent(head)) return std::nullopt;
  return extensionOf(file) == ".zip" ? ArchiveKind::kZip : ArchiveKind::kSevenZip;
}

[[noreturn]] void refuseToUnpack(const std::string& cause) { throw ArchiveError(cause, kUnpackItYourself); }

[[noreturn]] void refuseSoManyFiles() { refuseToUnpack(fmt::format("it holds more than {} files", kMaxArchiveFiles)); }

bool isThreeMf(const Archive& archive) {
  const auto has = [&](const char* ending) {
    return std::ranges::any_of(archive.members(), [&](const auto& member) { return member.name.ends_with(ending); });
  };
  return has(".rels") && has(".model");
}

}  // namespace

std::vector<Source> SourceFinder::find(const fs::path& path, const fs::path& base, const std::string& encoding,
                                       const Filter& skip, const std::string& alias) {
  search_ = {.base = base, .encoding = encoding, .skip = skip, .alias = alias};
  std::string name;
  for (const fs::path& step : path.lexically_relative(base)) {
    if (step != "." && !step.empty()) name = joined(name, step);
  }
  std::error_code error;
  if (fs::exists(path, error))
    namedFolders_.insert(realPathOf(fs::is_directory(path, error) ? path : path.parent_path()));
  visit(path, name, true);
  warnOfNames(base);
  return std::move(search_.found);
}

std::string SourceFinder::joined(const std::string& folder, const fs::path& name) const {
  return (folder.empty() ? "" : folder + "/") + Decoder(search_.encoding).decode(name.native());
}

/// Only of the first source whose name on the disk is in doubt, since the remedy is the same for all.
void SourceFinder::warnOfNames(const fs::path& base) {
  const Decoder decoder(search_.encoding);
  for (const Source& source : search_.found) {
    static_cast<void>(decoder.decode(
        (source.archive.empty() ? source.file.lexically_relative(base) : source.archive.filename()).native()));
    if (const std::optional<std::string> warning = decoder.warning("its name")) {
      warnings_.insert(fmt::format("{}: {}", source.name, *warning));
      return;
    }
  }
}

std::map<std::string, std::uint64_t> SourceFinder::otherFiles() const {
  std::map<std::string, std::uint64_t> counts;
  for (const fs::path& file : otherFiles_) {
    const fs::path plain = withoutGz(file);
    const bool isRead = companions_.contains({plain.parent_path(), extensionOf(plain)}) ||
                        companions_.contains({plain.parent_path() / plain.stem(), extensionOf(plain)});
    if (!isRead) ++counts[toUtf8(extensionOf(file))];
  }
  return counts;
}

void SourceFinder::visit(const fs::path& path, const std::string& name, bool named) {
  progress_("finding sources", "files", ++visited_, 0);
  std::error_code error;
  if (fs::is_directory(path, error)) {
    visitFolder(path, name);
  } else if (!named && !path.has_extension() && fs::is_symlink(path, error) && !fs::exists(path, error)) {
    if (!search_.skip || !search_.skip(name, true))
      add(path, name, "it is a link that leads nowhere; mount what it led to, or remove it");
  } else if (search_.archiveDepth > 0 || !search_.skip || !search_.skip(name, false)) {
    visitFile(path, name, named);
  }
}

void SourceFinder::visitFolder(const fs::path& folder, const std::string& name) {
  std::error_code error;
  // A link may lead back to a folder above, or to one that has been seen.
  const fs::path real = fs::weakly_canonical(folder, error);
  if (!search_.folders.insert(real).second) return;
  // Links come last, so that what is reached both ways keeps its real name.
  std::set<std::pair<bool, fs::path>> entries;
  for (fs::directory_iterator entry(folder, error), end; entry != end; entry.increment(error)) {
    std::error_code unknown;
    if (!isHidden(entry->path().filename())) {
      entries.emplace(entry->is_symlink(unknown), entry->path());
    } else if (formatByName(entry->path())) {
      otherFiles_.insert(entry->path());
    }
  }
  if (error && !(search_.skip && search_.skip(name, true))) {
    add(folder, name.empty() ? joined("", folder.filename()) : name,
        fmt::format("the folder cannot be listed ({}); check its permissions", error.message()));
  }
  search_.openFolders.push_back(real);
  for (const auto& [isLink, path] : entries) visit(path, joined(name, path.filename()), false);
  search_.openFolders.pop_back();
}

void SourceFinder::visitFile(const fs::path& file, const std::string& name, bool named) {
  if (!named && !mayHoldModel(file)) {
    otherFiles_.insert(file);
    return;
  }
  FileHead head;
  try {
    head = readHead(file);
  } catch (const FileError& error) {
    return add(file, name, error.causeAndRemedy());
  }
  if (std::optional<std::string> advice = adviceForUnreadFormat(file)) {
    // Content decides, but several of these formats are zips, which would pass for 3MF.
    if (head.isZip() || !formatByContent(head)) return add(file, name, std::move(advice));
  }
  const std::optional<ArchiveKind> kind = archiveKindOf(file, head);
  if (!kind) return add(file, name);
  const bool outermost = search_.archive.empty();
  if (outermost) search_.archive = fs::canonical(file);
  try {
    visitArchive(file, *kind, name, named);
  } catch (const ArchiveError& error) {
    add(file, name, error.causeAndRemedy());
  }
  if (outermost) search_.archive.clear();
}

void SourceFinder::visitArchive(const fs::path& file, ArchiveKind kind, const std::string& name, bool named) {
  if (search_.archiveDepth == 0 && !mayBeWanted(named && !search_.alias.empty() ? search_.alias : name))
    return add(file, name, kLeftPacked);
  // A tar file must be inflated to be listed, so the limits apply already.
  const Archive archive(file, kind, search_.encoding,
                        [&, left = allowanceFor(file)](std::uint64_t files, std::uint64_t bytes) {
                          progress_("finding sources", "files", visited_, 0);
                          if (kind == ArchiveKind::kTar && files > left.files) refuseSoManyFiles();
                          if (bytes > left.bytes) refuseToUnpack(kUnpacksTooLarge);
                        });
  if (kind == ArchiveKind::kZip && isThreeMf(archive)) return add(file, name);
  // An .ifczip, say, is one source under its own name, where a .zip is a folder.
  const bool isOneSource = formatByName(file).has_value();
  if (std::ranges::none_of(archive.members(), [](const auto& member) { return mayHoldModel(member); })) {
    if (isOneSource && archive.members().size() == 1) {
      spendAllowance(file, archive);
      return add(unpack(file, name, archive) / archive.members().front().name, name);
    }
    if (named || isOneSource)
      throw ArchiveError("the archive holds no model that gangway reads", "check what was put in it");
    otherFiles_.insert(file);
    return;
  }
  spendAllowance(file, archive);
  if (const std::optional<std::string> warning = archive.decoder().warning("the name of a file in it"))
    warnings_.insert(fmt::format("{}: {}", name, *warning));
  const std::size_t first = search_.found.size();
  const fs::path folder = unpack(file, name, archive);
  ++search_.archiveDepth;
  visitFolder(folder, name);
  --search_.archiveDepth;
  if (isOneSource && search_.found.size() == first + 1) search_.found.back().name = name;
}

/// Folders may yet be put in front of a name, and a number after it, but its last step stays. So does that of each of
/// its namesakes, which decide those.
bool SourceFinder::mayBeWanted(const std::string& name) const {
  const std::string step = name.substr(name.rfind('/') + 1);
  return only_.empty() ||
         std::ranges::any_of(only_, [&](const std::string& wanted) { return wanted.find(step) != std::string::npos; });
}

SourceFinder::Allowance SourceFinder::allowanceFor(const fs::path& file) const {
  return search_.archiveDepth > 0 ? search_.allowance
                                  : Allowance{kMaxArchiveFiles, maxUnpackedBytes(fs::file_size(file))};
}

void SourceFinder::spendAllowance(const fs::path& file, const Archive& archive) {
  if (search_.archiveDepth >= kMaxArchiveDepth)
    refuseToUnpack(fmt::format("archives are nested more than {} deep", kMaxArchiveDepth));
  Allowance left = allowanceFor(file);
  for (const Archive::Member& member : archive.members()) {
    if (left.files == 0) refuseSoManyFiles();
    if (member.sizeBytes > left.bytes) refuseToUnpack(kUnpacksTooLarge);
    left = {left.files - 1, left.bytes - member.sizeBytes};
  }
  search_.allowance = left;
}

fs::path SourceFinder::unpack(const fs::path& file, const std::string& name, const Archive& archive) {
  const auto [place, isNew] =
      unpacked_.emplace(fs::canonical(file), workFolder_ / fmt::format("{}{}", unpacked_.size(), kUnpackedExtension));
  const fs::path& folder = place->second;
  if (!isNew) return folder;
  fs::create_directories(folder);
  for (const Archive::Member& member : archive.members()) {
    const auto leaveOut = [&](const std::string& cause) {
      if (mayHoldModel(member)) add(folder / fmt::format(".unread-{}", member.index), joined(name, member.name), cause);
    };
    if (!formatByName(file) && standsAlone(member.name) && !mayBeWanted(joined(name, member.name))) {
      leaveOut(kLeftPacked);
      continue;
    }
    try {
      unpackMember(archive, member, folder, [&] { progress_("finding sources", "files", visited_, 0); });
    } catch (const ArchiveError& error) {
      if (archive.members().size() == 1) throw;
      // Any other file is missed by the source that needs it.
      leaveOut(error.causeAndRemedy());
    }
  }
  return folder;
}

void SourceFinder::noteCompanionsOf(const fs::path& source) {
  const std::optional<Format> format = formatByName(source);
  if (format == Format::kObj) companions_.emplace(source.parent_path(), ".mtl");
  if (format == Format::kGltf) companions_.emplace(source.parent_path(), ".bin");
  if (format != Format::kRvm) return;
  for (const char* extension : {".att", ".txt"}) companions_.emplace(withoutGz(source).replace_extension(), extension);
}

void SourceFinder::add(const fs::path& file, const std::string& name, std::optional<std::string> failure) {
  noteCompanionsOf(file);
  std::error_code error;
  const std::uintmax_t sizeBytes = fs::file_size(file, error);
  search_.found.push_back({.file = file,
                           .archive = search_.archive,
                           .name = name,
                           .base = search_.base,
                           .sizeBytes = error ? 0 : sizeBytes,
                           .encoding = search_.encoding,
                           .failure = std::move(failure),
                           .folders = search_.openFolders});
}

}  // namespace gangway::packing
