#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/part.h"
#include "libpack/import/sink.h"

namespace gangway {

enum class UpAxis { kY, kZ };

/// What the user may choose about how a source is read.
struct ReadOptions {
  /// For formats that state no unit. Absent means metres.
  std::optional<double> metresPerUnit;
  /// For formats that state no up axis. Absent means Z.
  std::optional<UpAxis> up;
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
};

/// What a reader has to say besides geometry. All text is UTF-8.
struct ReadLog {
  struct LostPart {
    std::string part;
    std::string cause;
  };

  /// With its dialect, such as "STL (binary)".
  std::string format;
  /// The unit that the file's numbers were taken to be in.
  double metresPerUnit = 1;
  /// Worth telling the user, though nothing is missing.
  std::vector<std::string> warnings;
  /// Parts that should be in the store and are not. Any of these makes the exit status 3.
  std::vector<LostPart> lostParts;
  /// Counts of what is left out by design, under a plural noun: "lines", "points", "spaces".
  std::map<std::string, std::uint64_t> notDrawn;
  /// Facts about the whole source, such as a map conversion. They are kept in the store.
  Properties facts;
};

/// Everything that a reader is given. A reader is a function `void readXyz(const ReadContext&)` that runs in a child
/// process. It throws FileError, naming the line, face or entity, if the source as a whole cannot be read; all that
/// it gave to the sink is then discarded.
struct ReadContext {
  /// A plain file, already taken out of any gzip or zip. The files that it refers to lie beside it.
  std::filesystem::path file;
  /// An empty folder for temporary files, which is removed afterwards.
  std::filesystem::path scratch;
  const ReadOptions& options;
  Sink& sink;
  ReadLog& log;
};

/// Takes coordinates in the given unit and orientation to the store's frame.
[[nodiscard]] inline glm::dmat4 toStoreFrame(double metresPerUnit, UpAxis up) {
  const double s = metresPerUnit;
  if (up == UpAxis::kY) return {s, 0, 0, 0, 0, 0, s, 0, 0, -s, 0, 0, 0, 0, 0, 1};
  return {s, 0, 0, 0, 0, s, 0, 0, 0, 0, s, 0, 0, 0, 0, 1};
}

}  // namespace gangway
