#include "libpack/job/earlier/declines.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>

#include "libpack/import/process/source_format.h"

namespace gangway::packing {
namespace {

EntryVisitor ofParts(const EntryVisitor& visit) {
  return [visit](const TreeEntry& entry) {
    if (entry.triangles > 0) visit(entry);
  };
}

std::uint64_t countMoved(const LastCopy& last, const ConvertedSource& now, NewParts& newParts) {
  PartPool staying;
  forEachEntry(now, ofParts([&](const TreeEntry& part) { staying.add(PartTraits(part)); }));
  std::vector<PartTraits> had;
  std::unordered_map<std::uint64_t, std::uint64_t> ofKind;
  last.forEachEntry(ofParts([&](const TreeEntry& part) { ++ofKind[had.emplace_back(part).kind]; }));
  std::uint64_t moved = 0;
  for (PartTraits& part : had) {
    // Somebody else's bolts are not these.
    if (ofKind[part.kind] > 1) part.kind = 0;
    const std::string* taker = staying.claim(part) ? nullptr : newParts.claim(part);
    // The files that an assembly has stopped referring to have their parts in the wrong places.
    if (taker != nullptr && *taker != now.report.name && std::ranges::count(last.record().includes, *taker) == 0)
      ++moved;
  }
  return moved;
}

bool isPieceOf(const TreeEntry& piece, const TreeEntry& whole) {
  // A coarser mesh of flat faces has fewer triangles too, and the same area but for rounding.
  constexpr float kMostOfArea = 0.99999F;
  return piece.triangles < whole.triangles && whole.bounds.contains(piece.bounds) &&
         piece.signature.areaSquareMetres < kMostOfArea * whole.signature.areaSquareMetres;
}

/// Whether it is the first parts of its last copy and no more, the last of them perhaps in part, and ends as a cut
/// would.
bool isCutFrom(const LastCopy& last, const ConvertedSource& now) {
  const ReadLog::End end = now.report.log.end;
  if (end == ReadLog::End::kPlain || now.report.triangles >= last.record().triangles) return false;
  std::uint64_t before = 0;
  std::optional<TreeEntry> final;
  forEachEntry(now, ofParts([&](const TreeEntry& part) {
                 if (final) before = hashOf(final->name, before + final->signature.shapeHash);
                 final = part;
               }));
  std::uint64_t parts = 0;
  std::uint64_t hash = 0;
  bool isCut = false;
  last.forEachEntry(ofParts([&](const TreeEntry& part) {
    if (++parts == now.report.parts && final && hash == before && part.name == final->name) {
      const bool isPiece = isPieceOf(*final, part);
      // With no vertex to spare, a cut has left the bounds as they were.
      isCut = end == ReadLog::End::kOpenLine ? isPiece && final->bounds == part.bounds
                                             : isPiece || final->signature == part.signature;
    }
    hash = hashOf(part.name, hash + part.signature.shapeHash);
  }));
  return isCut;
}

/// One that it takes in, that its last copy could read, and without which it has less.
const std::string* newlyLostFile(const LastCopy& last, const SourceReport& read) {
  if (read.log.lostFiles.empty() || read.triangles >= last.record().triangles) return nullptr;
  const std::vector<Omission> before = last.omissions();
  const auto file = std::ranges::find_if(read.log.lostFiles, [&](const std::string& name) {
    return std::ranges::none_of(before, [&](const Omission& omission) { return omission.part == name; });
  });
  return file == read.log.lostFiles.end() ? nullptr : &*file;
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

void NewParts::add(const Source& source, const ConvertedSource& now, const EarlierPack& earlier) {
  if (now.report.failure) return;
  const std::optional<LastCopy> last = earlier.lastCopyOf(source.base, source.name);
  if (last && last->record().partPages == now.partPages) return;
  PartPool had;
  const auto anchored = [](const TreeEntry& part) {
    PartTraits traits(part);
    traits.kind = 0;
    return traits;
  };
  if (last) last->forEachEntry(ofParts([&](const TreeEntry& part) { had.add(anchored(part)); }));
  forEachEntry(now, ofParts([&](const TreeEntry& part) {
                 if (!had.claim(anchored(part))) parts_.add(PartTraits(part), sources_.size());
               }));
  sources_.push_back(source.name);
}

const std::string* NewParts::claim(const PartTraits& part) {
  const std::optional<std::size_t> source = parts_.claim(part);
  return source ? &sources_[*source] : nullptr;
}

std::optional<ReadLog::LostPart> declineOf(const Source& source, const ConvertedSource& now, const EarlierPack& earlier,
                                           const std::function<NewParts&()>& newParts) {
  const SourceReport& read = now.report;
  const std::optional<LastCopy> last = read.failure ? std::nullopt : earlier.lastCopyOf(source.base, source.name);
  if (!last || last->record().partPages == now.partPages) return std::nullopt;
  if (hasLostAttributes(*last, now))
    return {{"its attributes", "its attribute file is gone, or describes under half of what it did"}};
  if (const std::string* file = newlyLostFile(*last, read))
    return {{*file, fmt::format("{}, which it takes in, is now missing or damaged", *file)}};
  if (isCutFrom(*last, now)) {
    return {{"its end", fmt::format("it is cut short: it holds only the first {} of the {} triangles that it had",
                                    read.triangles, last->record().triangles)}};
  }

  const std::uint64_t had = last->record().parts;
  const std::string kept = keptOnRequest(last->record().facts);
  if (2 * read.parts >= had || (!kept.empty() && kept != keptOnRequest(read.log.facts))) return std::nullopt;
  if (2 * (read.parts + countMoved(*last, now, newParts())) >= had) return std::nullopt;
  return {{fmt::format("{} parts", had - read.parts),
           fmt::format("its part count collapsed from {} to {}", had, read.parts)}};
}

}  // namespace gangway::packing
