#include "libpack/job/declines.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <unordered_map>

#include "libpack/import/process/source_format.h"
#include "libquery/identity/digest.h"

namespace gangway {
namespace {

/// What a part may keep when it goes to another file: its identifier, its place, and its name with its shape.
using Traits = std::array<std::uint64_t, 3>;

std::uint64_t placeOf(const TreeEntry& part) {
  constexpr double kStepsPerMetre = 100;
  const Box steps{glm::round(part.bounds.min * kStepsPerMetre) + 0.0,
                  glm::round(part.bounds.max * kStepsPerMetre) + 0.0};
  return hashOf(std::as_bytes(std::span(&steps, 1)));
}

Traits traitsOf(const TreeEntry& part) {
  const std::uint64_t identifier = identifierHashOf(part.identified, part.properties);
  return {identifier != 0 ? identifier : placeOf(part), placeOf(part), hashOf(part.name, part.triangles)};
}

/// The parts that a source had, each of which can be found once.
class Missing {
 public:
  explicit Missing(const LastCopy& last) {
    last.forEachEntry([&](const TreeEntry& entry) {
      if (entry.triangles == 0) return;
      for (const std::uint64_t trait : traitsOf(entry)) byTrait_.emplace(trait, isFound_.size());
      isFound_.push_back(false);
    });
  }

  bool find(const TreeEntry& entry) {
    if (entry.triangles == 0) return false;
    for (const std::uint64_t trait : traitsOf(entry)) {
      while (const auto candidate = byTrait_.extract(trait)) {
        if (isFound_[candidate.mapped()]) continue;
        isFound_[candidate.mapped()] = true;
        return true;
      }
    }
    return false;
  }

 private:
  std::unordered_multimap<std::uint64_t, std::size_t> byTrait_;
  std::vector<bool> isFound_;
};

std::uint64_t countMoved(const LastCopy& last, const ConvertedSource& now, const EarlierPack& earlier,
                         std::span<const Neighbour> neighbours) {
  Missing missing(last);
  forEachEntry(now, [&](const TreeEntry& entry) { missing.find(entry); });
  std::uint64_t moved = 0;
  for (const Neighbour& other : neighbours) {
    // The files that an assembly has stopped referring to have their parts in the wrong places.
    if (other.source.name == now.report.name || other.converted.report.failure ||
        std::ranges::count(last.record().includes, other.source.name) > 0) {
      continue;
    }
    const std::optional<LastCopy> before = earlier.lastCopyOf(other.source.base, other.source.name);
    if (before && before->record().partPages == other.converted.partPages) continue;
    std::optional<Missing> itsOwn(before);
    forEachEntry(other.converted, [&](const TreeEntry& entry) {
      if (!(itsOwn && itsOwn->find(entry)) && missing.find(entry)) ++moved;
    });
  }
  return moved;
}

/// The share of an RVM file's groups that have attributes.
double describedShare(const std::function<void(const EntryVisitor&)>& forEach) {
  double all = 0;
  double described = 0;
  forEach([&](const TreeEntry& entry) {
    ++all;
    // A project file gives that one.
    described += entry.properties.size() > entry.properties.count("discipline") ? 1 : 0;
  });
  return all > 0 ? described / all : 0;
}

bool hasLostAttributes(const LastCopy& last, const ConvertedSource& now) {
  const auto isRvm = [](const std::string& format) { return format.starts_with(nameOf(Format::kRvm)); };
  return isRvm(now.report.log.format) && isRvm(last.record().format) &&
         2 * describedShare([&](const EntryVisitor& visit) { forEachEntry(now, visit); }) <
             describedShare([&](const EntryVisitor& visit) { last.forEachEntry(visit); });
}

std::string keptOnRequest(const Properties& facts) {
  const auto found = facts.find(kKeptOnRequestFact);
  return found == facts.end() ? "" : found->second;
}

}  // namespace

std::optional<ReadLog::LostPart> declineOf(const Source& source, const ConvertedSource& now, const EarlierPack& earlier,
                                           const std::function<std::vector<Neighbour>()>& neighbours) {
  const SourceReport& read = now.report;
  const std::optional<LastCopy> last = read.failure ? std::nullopt : earlier.lastCopyOf(source.base, source.name);
  if (!last || last->record().partPages == now.partPages) return std::nullopt;
  if (hasLostAttributes(*last, now))
    return {{"its attributes", "its attribute file is gone, or describes under half of what it did"}};

  const std::uint64_t had = last->record().parts;
  const std::string kept = keptOnRequest(last->record().facts);
  if (2 * read.parts >= had || (!kept.empty() && kept != keptOnRequest(read.log.facts))) return std::nullopt;
  if (2 * (read.parts + countMoved(*last, now, earlier, neighbours())) >= had) return std::nullopt;
  return {{fmt::format("{} parts", had - read.parts),
           fmt::format("its part count collapsed from {} to {}", had, read.parts)}};
}

}  // namespace gangway
