#include <fmt/core.h>

#include <array>
#include <charconv>

#include "libbase/bytes.h"
#include "libbase/spill/spill_map.h"
#include "libpack/import/mesh/common/heap.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/obj/ending.h"
#include "libpack/import/mesh/obj/materials.h"
#include "libpack/import/mesh/obj/statements.h"
#include "libpack/import/mesh/obj/vertices.h"
#include "libpack/import/mesh/readers.h"
#include "libpack/import/text/references.h"

namespace gangway::packing {
namespace obj {
namespace {

/// Statements that change nothing that is drawn, or that only describe a curve or a free-form surface.
constexpr std::array kIgnoredKeywords = std::to_array<std::string_view>(
    {"s",     "mg",       "vp",       "cstype", "deg",    "bmat",       "step",     "curv2", "parm",
     "trim",  "hole",     "scrv",     "sp",     "end",    "con",        "lod",      "bevel", "ctech",
     "stech", "c_interp", "d_interp", "usemap", "maplib", "shadow_obj", "trace_obj"});

/// Follows `o` and `g`, and makes an entry only for those that get faces. A group lies inside the current object, and
/// is the same part each time that it is named there.
class PartTree {
 public:
  explicit PartTree(const ReadContext& context)
      : sink_(context.sink),
        fileName_(defaultPartName(context.file, context.decoder)),
        groups_(context.scratch / "groups", 4 << 20) {}

  void startObject(std::string name) {
    objectName_ = std::move(name);
    object_.reset();
    ++objects_;
    groupName_.clear();
  }

  void startGroup(std::string name) { groupName_ = std::move(name); }

  [[nodiscard]] const std::string& currentName() const { return inGroup() ? groupName_ : objectName(); }

  EntryId currentPart() {
    if (!inGroup()) return object();
    const std::uint64_t key = hashOf(groupName_, objects_);
    if (const std::uint64_t known = groups_.valueOf(key)) return static_cast<EntryId>(known - 1);
    const EntryId group =
        sink_.addEntry({.parent = objectName_.empty() ? EntryId::kTop : object(), .name = groupName_});
    groups_.set(key, static_cast<std::uint64_t>(group) + 1);
    return group;
  }

 private:
  [[nodiscard]] bool inGroup() const {
    return !groupName_.empty() && groupName_ != objectName_ && (groupName_ != "default" || objectName_.empty());
  }
  [[nodiscard]] const std::string& objectName() const { return objectName_.empty() ? fileName_ : objectName_; }

  EntryId object() { return object_ ? *object_ : object_.emplace(sink_.addEntry({.name = objectName()})); }

  Sink& sink_;
  std::string fileName_;
  std::string objectName_;
  std::string groupName_;
  std::optional<EntryId> object_;
  std::uint64_t objects_ = 0;
  /// Each group's entry plus one, by the hash of its object's number and its name.
  SpillMap groups_;
};

std::uint64_t countWords(std::string_view arguments) {
  std::uint64_t count = 0;
  for (; !isFinished(arguments); takeWord(arguments)) ++count;
  return count;
}

/// Whether a face's last corner is written like its first: as 7, 7/2, 7//3 or 7/2/3.
bool haveOneForm(std::string_view corners) {
  const auto formOf = [](std::string_view word) {
    return std::pair(std::ranges::count(word, '/'), word.ends_with('/'));
  };
  const std::string_view first = takeWord(corners);
  std::string_view last = first;
  while (!isFinished(corners)) last = takeWord(corners);
  return formOf(first) == formOf(last);
}

class Reader {
 public:
  explicit Reader(const ReadContext& context)
      : context_(context),
        statements_(context.file, context.decoder),
        vertices_(context),
        materials_(context),
        parts_(context),
        faces_(vertices_.tables(), [this, placement = chosenFrame(context)](Mesh mesh) {
          context_.sink.addMesh(parts_.currentPart(), std::move(mesh), placement);
        }) {}

  void read() {
    try {
      for (std::string_view keyword, arguments; statements_.next(keyword, arguments);) {
        endsWithFace_ = isKeyword(keyword, "f");
        if (endsWithFace_) {
          readFace(arguments);
        } else if (vertices_.add(keyword, arguments)) {
          continue;
        } else if (!keyword.starts_with('#')) {
          readOther(lowerCase(keyword), arguments);
        } else {
          readComment(arguments);
        }
      }
    } catch (const BadContent& problem) {
      if (faceCount_ == 0 || !statements_.lines().lacksLineEnd())
        problem.throwAt(context_.file, statements_.lines().place());
      endsInsideStatement_ = true;
    }
    faces_.flush();
    checkEnd();
  }

 private:
  void readFace(std::string_view arguments) {
    if (!finish_) finish_ = materials_.find(materialName_);
    const Finish& finish = *finish_;
    const std::string_view whole = arguments;
    corners_.clear();
    while (!isFinished(arguments)) {
      vertices_.takeCorner(arguments, finish.texture != nullptr, corners_.emplace_back());
      if (corners_.size() > 4) checkCornerCount(corners_.size());
    }
    if (statements_.lines().lacksLineEnd() && faceCount_ > 0 && !haveOneForm(whole))
      throw BadContent("the file ends inside a face", kCopyAgain);
    ending_.startElement(vertices_.tables().positions.size());
    for (const Corner& corner : corners_) ending_.use(corner.position);
    if (corners_.size() >= 3) {
      ++faceCount_;
      return faces_.addFace(corners_, finish);
    }
    if (statements_.lines().lacksLineEnd()) throw BadContent("the file ends inside a face", kCopyAgain);
    context_.log.leaveOut("faces with fewer than 3 corners", parts_.currentName());
  }

  void readOther(const std::string& keyword, std::string_view arguments) {
    if (keyword == "o") {
      faces_.flush();
      parts_.startObject(nameIn(arguments));
    } else if (keyword == "g") {
      faces_.flush();
      parts_.startGroup(nameIn(arguments));
    } else if (keyword == "usemtl") {
      materialName_ = nameIn(arguments);
      finish_.reset();
    } else if (keyword == "mtllib") {
      materials_.addLibraries(nameIn(arguments));
      finish_.reset();
    } else if (keyword == "fo") {
      readFace(arguments);
    } else if (keyword == "l") {
      leaveOut("lines", std::max<std::uint64_t>(countWords(arguments), 2) - 1);
    } else if (keyword == "p") {
      leaveOut("points", countWords(arguments));
    } else if (keyword == "curv") {
      leaveOut("curves", 1);
    } else if (keyword == "surf") {
      loseSurface();
    } else if (std::ranges::find(kIgnoredKeywords, keyword) == kIgnoredKeywords.end()) {
      skipUnknown(keyword);
    }
  }

  void leaveOut(const std::string& noun, std::uint64_t count) {
    context_.log.leaveOut(noun, parts_.currentName(), count);
    useAllVertices();
  }

  /// MeshLab begins with its counts, and ends by saying so.
  void readComment(std::string_view text) {
    if (isKeyword(text, "end of file")) {
      useAllVertices();
      awaitsEndOfFile_ = false;
    } else if (vertices_.tables().positions.size() == 0 && takeWord(text) == "Faces:") {
      skipSpaces(text);
      awaitsEndOfFile_ = std::from_chars(text.data(), text.data() + text.size(), statedFaces_).ec == std::errc();
    }
  }

  void useAllVertices() {
    ending_.startElement(vertices_.tables().positions.size());
    ending_.useAll();
  }

  void loseSurface() {
    leaveOut("free-form surfaces", 1);
    std::vector<ReadLog::LostPart>& lost = context_.log.lostParts;
    if (!lost.empty() && lost.back().part == parts_.currentName()) return;
    lost.push_back({parts_.currentName(), "it has free-form surfaces; export it as polygons, or as STEP"});
  }

  void skipUnknown(const std::string& keyword) {
    // Skipping a mangled vertex would shift every later one, and skipping a mangled face would leave a hole.
    const std::size_t letters = std::min(keyword.find_first_not_of("abcdefghijklmnopqrstuvwxyz"), keyword.size());
    const std::size_t start = keyword.find_first_of("abcdefghijklmnopqrstuvwxyz");
    const std::string_view stem = std::string_view(keyword).substr(0, letters);
    const bool startsOddly = start != 0 && !keyword.starts_with("//") && !keyword.starts_with(';');
    if (startsOddly || stem == "v" || stem == "vn" || stem == "vt" || stem == "f") {
      throw BadContent(quotedText(keyword) + " is not a keyword of OBJ",
                       "check that it is OBJ, with spaces between words");
    }
    if (unknownStatements_++ == 0)
      firstUnknown_ = fmt::format("{} on {}", quotedText(keyword), statements_.lines().place());
  }

  void checkEnd() {
    ReadLog& log = context_.log;
    const std::uint64_t positions = vertices_.tables().positions.size();
    if (statements_.lines().lineNumber() == 0) throw BadContent("it is empty");
    if (positions == 0)
      throw BadContent("it has no vertices", "check that it is a Wavefront OBJ file, and export it again");
    if (unknownStatements_ > 0) {
      warnOnce(log, fmt::format("unknown statements are skipped ({} in all), such as {}", unknownStatements_,
                                firstUnknown_));
    }
    if (faceCount_ == 0 && log.notDrawn.empty()) log.notDrawn["points"] = positions;
    const bool lacksLineEnd = statements_.lines().lacksLineEnd();
    const char* sign =
        endsInsideStatement_ ? "in the middle of a line" : ending_.signOfCut(positions, lacksLineEnd, endsWithFace_);
    if (awaitsEndOfFile_ && faceCount_ < statedFaces_) sign = "before all the faces that its header counts";
    if (faceCount_ > 0 && sign != nullptr)
      log.flaws.push_back({parts_.currentName(), fmt::format("the file is cut short: it ends {}", sign)});
    log.end = ending_.end(positions, lacksLineEnd);
    warnOfDecimalCommas(log, vertices_.numbers());
  }

  const ReadContext& context_;
  Statements statements_;
  Vertices vertices_;
  Materials materials_;
  PartTree parts_;
  FaceWriter faces_;
  std::string materialName_;
  /// Looked up at the first face that needs it, since `mtllib` may follow `usemtl`.
  std::optional<Finish> finish_;
  std::vector<Corner> corners_;
  Ending ending_;
  std::uint64_t faceCount_ = 0;
  std::uint64_t statedFaces_ = 0;
  bool awaitsEndOfFile_ = false;
  bool endsWithFace_ = false;
  bool endsInsideStatement_ = false;
  std::uint64_t unknownStatements_ = 0;
  std::string firstUnknown_;
};

}  // namespace
}  // namespace obj

void readObj(const ReadContext& context) {
  keepBatchMemory();
  context.log.format = "OBJ";
  try {
    obj::Reader(context).read();
  } catch (const BadContent& problem) {
    problem.throwAt(context.file, "");
  }
}

}  // namespace gangway::packing
