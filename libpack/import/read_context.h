#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/store/part.h"
#include "libbase/text/decoding/decoder.h"
#include "libpack/import/sink.h"

namespace gangway::packing {

enum class UpAxis { kY, kZ };

/// What the user may choose about how a source is read.
struct ReadOptions {
  /// For formats that state no unit. Absent means metres.
  std::optional<double> metresPerUnit;
  /// For formats that state no up axis. Absent means Z.
  std::optional<UpAxis> up;
  /// The code page of text that is not UTF-8 and declares none. Empty if the user chose none.
  std::string encoding;
  /// How far, and through what angle, a triangle may depart from a curved surface.
  double deflectionMetres = 0.001;
  double angleDegrees = 20;
  /// Apply an IFC file's map conversion.
  bool georeference = false;
  /// Keep IFC spaces and openings, and RVM insulation and obstruction volumes.
  bool keepSpaces = false;
  bool keepOpenings = false;
  bool keepInsulation = false;
  bool keepObstructions = false;
  /// The IfcConvert program. Empty means to look for it.
  std::filesystem::path ifcConvert;
  /// The real paths of the folders from which a source may take raw bytes, besides its own. Any file would pass for
  /// vertices, so a source that could name any could have it published.
  std::vector<std::filesystem::path> rawFolders;
  /// Of an IFC file, give only the facts of its map conversion.
  bool mapOnly = false;
};

/// What a reader has to say besides geometry. All text is UTF-8.
struct ReadLog {
  struct LostPart {
    std::string part;
    std::string cause;
  };

  /// What a file with no end mark has that a cut one would have too, though many whole ones do.
  enum class End : std::uint8_t { kPlain, kOpenLine, kSpareVertices };

  /// With its dialect, such as "STL (binary)".
  std::string format;
  /// The unit that the file's numbers were taken to be in.
  double metresPerUnit = 1;
  /// Neither the file nor the user gave it.
  bool unitIsAssumed = false;
  /// Worth telling the user, though nothing is missing.
  std::vector<std::string> warnings;
  /// Parts that should be in the store and are not. Any of these makes the exit status 3.
  std::vector<LostPart> lostParts;
  /// Signs that the export is not whole, such as a file that is cut short. What could be read has been, but an earlier
  /// export is to be preferred.
  std::vector<LostPart> flaws;
  End end = End::kPlain;
  /// Those of `lostParts` that are files which it takes in, and which are missing or damaged.
  std::vector<std::string> lostFiles;
  /// Counts of what is left out by design, under a plural noun: "lines", "points", "spaces".
  std::map<std::string, std::uint64_t> notDrawn;
  /// Under the same nouns, the names of the parts that those are, or belong to.
  std::map<std::string, std::vector<std::string>> notDrawnParts;
  /// Facts about the whole source, such as a map conversion. They are kept in the store.
  Properties facts;
  /// The real paths of the files outside its own folder from which it took raw bytes.
  std::vector<std::filesystem::path> borrowedFiles;

  static constexpr std::size_t kMostNotDrawnParts = 100'000;

  /// Notes what is left out by design. `part` is empty if it has no name.
  void leaveOut(const std::string& noun, std::string_view part, std::uint64_t count = 1) {
    if (count == 0) return;
    notDrawn[noun] += count;
    if (part.empty()) return;
    std::vector<std::string>& names = notDrawnParts[noun];
    if (names.size() < kMostNotDrawnParts && (names.empty() || names.back() != part)) names.emplace_back(part);
  }

  /// For a file that states no unit. Returns the one that is taken.
  double takeUnitFrom(const ReadOptions& options) {
    unitIsAssumed = !options.metresPerUnit;
    return metresPerUnit = options.metresPerUnit.value_or(1);
  }
};

/// Everything that a reader is given. A reader is a function `void readXyz(const ReadContext&)` that runs in a child
/// process. It throws FileError, naming the line, face or entity, if the source as a whole cannot be read; all that
/// it gave to the sink is then discarded.
struct ReadContext {
  /// A plain file, already taken out of any gzip or archive. The files that it refers to lie beside it.
  std::filesystem::path file;
  /// An empty folder for temporary files, which is removed afterwards.
  std::filesystem::path scratch;
  const ReadOptions& options;
  Sink& sink;
  ReadLog& log;
  /// All of the source's text and names go through it, once.
  Decoder decoder{options.encoding};
};

/// Takes coordinates in the given unit and orientation to the store's frame.
[[nodiscard]] inline glm::dmat4 toStoreFrame(double metresPerUnit, UpAxis up) {
  const double s = metresPerUnit;
  if (up == UpAxis::kY) return {s, 0, 0, 0, 0, 0, s, 0, 0, -s, 0, 0, 0, 0, 0, 1};
  return {s, 0, 0, 0, 0, s, 0, 0, 0, 0, s, 0, 0, 0, 0, 1};
}

}  // namespace gangway::packing
