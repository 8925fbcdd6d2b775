#include "libquery/diff/diff.h"

#include <cstdlib>
#include <map>
#include <set>
#include <tuple>

#include "formats/sources/known_formats.h"
#include "libbase/text/glob.h"
#include "libidentity/renamed_sources.h"
#include "libquery/diff/matcher.h"
#include "libquery/diff/part_shelf.h"

namespace gangway::query {
namespace {

using Status = SourceChange::Status;

/// The matcher's, the shelf's and the findings'. It is doubled because a growing vector holds its old room too.
constexpr std::size_t kRooms = 2 * (Matcher::kRooms + 2);

/// It need not exist, since most stores are compared without it.
std::filesystem::path scratchFolderOf(const DiffOptions& options) {
  if (!options.scratch.empty()) return options.scratch;
  const char* usual = std::getenv("TMPDIR");
  return usual != nullptr && *usual != '\0' ? usual : "/tmp";
}

/// What one store says of a source.
struct Version {
  const SourceRecord* record = nullptr;
  const Omission* failure = nullptr;
  std::vector<Omission> omittedParts;
};

struct Versions {
  Version before;
  Version after;
};

/// A folder or project file that was named to `pack`, and has newly failed. Its sources' names do not hold its own.
const Omission* failedRootOf(const std::map<std::string, Versions>& sources) {
  for (const auto& [name, versions] : sources) {
    if (versions.after.failure == nullptr || versions.before.record != nullptr || versions.before.failure != nullptr)
      continue;
    const auto below = sources.lower_bound(name + '/');
    const bool isPrefix = below != sources.end() && below->first.starts_with(name + '/');
    const bool isFile = formatByName(name) || adviceForUnreadFormat(name) || isNamedLikeArchive(name);
    if (!isPrefix && !isFile && name.find('/') == std::string::npos) return versions.after.failure;
  }
  return nullptr;
}

std::map<std::string, Versions> versionsOf(const Manifest& before, const Manifest& after) {
  std::map<std::string, Versions> sources;
  const auto note = [&](const Manifest& manifest, Version Versions::*side) {
    for (const SourceRecord& record : manifest.sources) (sources[record.name].*side).record = &record;
    for (const Omission& omission : manifest.omitted) {
      Version& version = sources[omission.source].*side;
      if (omission.part) {
        version.omittedParts.push_back(omission);
      } else {
        version.failure = &omission;
      }
    }
  };
  note(before, &Versions::before);
  note(after, &Versions::after);

  const Omission* failedRoot = failedRootOf(sources);
  // What failed may be an archive, a folder or a project file's glob, which stood for many sources.
  for (auto& entry : sources) {
    const std::string& name = entry.first;
    Version& version = entry.second.after;
    if (version.record != nullptr || version.failure != nullptr) continue;
    const auto covering = std::ranges::find_if(after.omitted, [&](const Omission& omission) {
      return !omission.part &&
             (name.starts_with(omission.source + '/') || Glob(omission.source, Glob::Of::kPath).matches(name));
    });
    version.failure = covering != after.omitted.end() ? &*covering : failedRoot;
  }
  return sources;
}

/// Tells a part that was removed from one that may only have been left out. An omission can name a whole assembly, or
/// an entity's number, so any new one could account for any part.
class Doubt {
 public:
  explicit Doubt(const Versions& source) : aboutAll_(source.after.record != nullptr && source.after.record->stale) {
    std::map<std::pair<std::string, std::string>, int> known;
    for (const Omission& omission : source.before.omittedParts) ++known[{*omission.part, omission.cause}];
    for (const Omission& omission : source.after.omittedParts) {
      if (--known[{*omission.part, omission.cause}] < 0) aboutAll_ = true;
      names_.insert(*omission.part);
    }
  }

  [[nodiscard]] bool covers(const Part& part) const { return aboutAll_ || names_.contains(part.name); }

 private:
  bool aboutAll_;
  std::set<std::string> names_;
};

/// Empty if it has not changed.
std::vector<Change> changesOf(const identity::Comparison& comparison, const Digest& before, const Digest& after) {
  std::vector<Change> found;
  if (!comparison.sameGeometry(before, after)) {
    const bool reshaped = !comparison.sameShape(before, after);
    if (!reshaped || comparison.shifted(before, after)) found.push_back(Change::kMoved);
    if (reshaped) found.push_back(Change::kReshaped);
  }
  if (before.propertiesHash != after.propertiesHash) found.push_back(Change::kProperties);
  if (before.pathHash != after.pathHash) found.push_back(Change::kRenamed);
  if (before.colour != after.colour) found.push_back(Change::kRecoloured);
  return found;
}

struct Finding {
  static constexpr PartShelf::Ticket kNone = ~PartShelf::Ticket{0};

  PartShelf::Ticket after = kNone;
  PartShelf::Ticket before = kNone;

  bool operator<(const Finding& other) const { return std::tie(after, before) < std::tie(other.after, other.before); }
};

class Differ {
 public:
  Differ(const Store& before, const Store& after, const DiffOptions& options, const DiffVisitor& visit)
      : before_(before),
        after_(after),
        comparison_(before.manifest().toleranceMetres, after.manifest().toleranceMetres),
        room_{scratchFolderOf(options) / ".gangway-diff", options.memoryBytes / kRooms},
        visit_(visit) {}

  [[nodiscard]] SourceChange compare(const std::string& name, const Versions& source) const {
    const SourceRecord* before = source.before.record;
    const SourceRecord* after = source.after.record;
    SourceChange result{.source = name, .omitted = source.after.omittedParts};
    if (before != nullptr && before->name != name) result.oldSource = before->name;
    if (after == nullptr && source.after.failure != nullptr) {
      result.status = Status::kFailed;
      result.cause = source.after.failure->cause;
      result.counts[Change::kMissing] = before != nullptr ? before->parts : 0;
      return result;
    }
    if (before != nullptr && after != nullptr && before->partPages == after->partPages) {
      result.counts.unchanged = after->parts;
    } else {
      compareParts(source, identity::Renaming(result.oldSource.value_or(name), name), result.counts);
    }

    if (after == nullptr) {
      result.status = Status::kRemoved;
    } else if (result.oldSource) {
      result.status = Status::kRenamed;
      result.cause = after->staleCause;
    } else if (after->stale) {
      result.status = Status::kStale;
      result.cause = after->staleCause;
    } else if (!result.omitted.empty()) {
      result.status = Status::kIncomplete;
    } else if (before == nullptr) {
      result.status = Status::kAdded;
    } else if (result.counts.changed != DiffCounts().changed) {
      result.status = Status::kChanged;
    }
    return result;
  }

 private:
  void compareParts(const Versions& source, const identity::Renaming& renaming, DiffCounts& counts) const {
    PartShelf shelf(room_);
    Matcher matcher(comparison_, room_);
    if (const SourceRecord* record = source.before.record) {
      before_.forEachPart(
          *record, [&](const Part& part) { matcher.addBefore(identity::digestOf(part, shelf.put(part), renaming)); });
    }
    if (const SourceRecord* record = source.after.record) {
      after_.forEachPart(
          *record, [&](const Part& part) { matcher.addAfter(identity::digestOf(part, shelf.put(part), renaming)); });
    }
    Sorter<Finding> findings(room_);
    matcher.match([&](const Digest* before, const Digest* after) {
      if (before != nullptr && after != nullptr && changesOf(comparison_, *before, *after).empty()) {
        ++counts.unchanged;
      } else {
        findings.add(
            {after != nullptr ? after->ticket : Finding::kNone, before != nullptr ? before->ticket : Finding::kNone});
      }
    });

    const Doubt doubt(source);
    for (findings.sort(); findings.peek() != nullptr;) {
      const PartChange part = explain(findings.take(), shelf, doubt, renaming);
      for (const Change change : part.changes) ++counts[change];
      visit_.part(part);
    }
  }

  [[nodiscard]] PartChange explain(const Finding& finding, const PartShelf& shelf, const Doubt& doubt,
                                   const identity::Renaming& renaming) const {
    PartChange part;
    if (finding.before != Finding::kNone) part.before = shelf.get(finding.before);
    if (finding.after != Finding::kNone) part.after = shelf.get(finding.after);
    if (!part.before) {
      part.changes = {Change::kAdded};
    } else if (!part.after) {
      part.changes = {doubt.covers(*part.before) ? Change::kMissing : Change::kRemoved};
    } else {
      part.changes = changesOf(comparison_, identity::digestOf(*part.before, 0, renaming),
                               identity::digestOf(*part.after, 0, renaming));
    }
    return part;
  }

  const Store& before_;
  const Store& after_;
  identity::Comparison comparison_;
  ScratchRoom room_;
  const DiffVisitor& visit_;
};

}  // namespace

DiffCounts& DiffCounts::operator+=(const DiffCounts& other) {
  for (std::size_t i = 0; i < changed.size(); ++i) changed[i] += other.changed[i];
  unchanged += other.unchanged;
  return *this;
}

DiffCounts diff(const Store& before, const Store& after, const DiffOptions& options, const DiffVisitor& visit) {
  const Differ differ(before, after, options, visit);
  DiffCounts total;
  std::map<std::string, Versions> sources = versionsOf(before.manifest(), after.manifest());
  for (const auto& [oldName, newName] : identity::renamedSources(before, after)) {
    sources.at(newName).before = std::move(sources.at(oldName).before);
    sources.erase(oldName);
  }
  for (const auto& [name, versions] : sources) {
    const SourceChange source = differ.compare(name, versions);
    total += source.counts;
    visit.source(source);
  }
  return total;
}

}  // namespace gangway::query
