#include <fmt/core.h>

#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/common/references.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/common/triangulate.h"
#include "libpack/import/mesh/stl/dialects.h"
#include "libpack/import/text/utf8.h"

namespace gangway::stl {
namespace {

class AsciiReader {
 public:
  explicit AsciiReader(const ReadContext& context)
      : context_(context), lines_(context.file), placement_(chosenFrame(context)) {}

  void read() {
    try {
      if (!findWord()) throw BadContent("it is empty");
      while (findWord()) readSolid();
    } catch (const BadContent& problem) {
      problem.throwAt(context_.file, lines_.place());
    }
    warnOfDecimalCommas(context_.log, numbers_);
  }

 private:
  /// Moves to the next word, past blank lines and comments. False at the end of the file.
  bool findWord() {
    skipSpaces(rest_);
    while (rest_.empty() || rest_.front() == '#' || rest_.front() == ';' || rest_.starts_with("//")) {
      if (!lines_.next(rest_)) return false;
    }
    return true;
  }

  void requireWord() {
    if (!findWord()) throw BadContent("the file ends before \"endsolid\"", kCopyAgain);
  }

  bool accept(std::string_view keyword) {
    requireWord();
    if (rest_.size() > keyword.size() && !isSpace(rest_[keyword.size()])) return false;
    // The exact comparison is much the quicker, and nearly always enough.
    if (!rest_.starts_with(keyword) && !isKeyword(rest_.substr(0, keyword.size()), keyword)) return false;
    rest_.remove_prefix(keyword.size());
    return true;
  }

  /// Takes "endloop" and "end loop" alike.
  void expectEnd(std::string_view keyword) {
    constexpr std::string_view kEnd = "end";
    if (!accept(keyword) && !(accept(kEnd) && accept(keyword.substr(kEnd.size())))) failExpecting(keyword);
  }

  void expect(std::string_view keyword) {
    if (!accept(keyword)) failExpecting(keyword);
  }

  [[noreturn]] void failExpecting(std::string_view keyword) const {
    throw BadContent(fmt::format("{} is where \"{}\" should be", quotedText(rest_), keyword),
                     lines_.lacksLineEnd() ? kCopyAgain : kExportAgain);
  }

  glm::dvec3 readVector() {
    glm::dvec3 vector{};
    for (int axis = 0; axis < 3; ++axis) {
      requireWord();
      vector[axis] = takeNumber(numbers_, rest_);
    }
    return vector;
  }

  /// How much of the line comes before its first facet. That is all of it, unless the whole file is one line.
  [[nodiscard]] std::string_view beforeFacets() const {
    constexpr std::size_t kLongestNameBytes = 4096;
    const std::string_view start = rest_.substr(0, kLongestNameBytes);
    return start.substr(0, lowerCase(start).find(" facet normal "));
  }

  std::string takeName() {
    const std::string_view name = beforeFacets();
    rest_.remove_prefix(name.size());
    return trimmed(name).empty() ? defaultPartName(context_.file) : toUtf8(unquoted(trimmed(name)));
  }

  void skipClosingName() {
    const std::string_view words = beforeFacets();
    const std::size_t nextSolid = words.size() < rest_.size() ? lowerCase(words).find(" solid") : std::string::npos;
    rest_.remove_prefix(std::min(nextSolid, words.size()));
  }

  void readSolid() {
    // Files that were joined end to end may each have brought a byte order mark.
    if (rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
    expect("solid");
    part_ = context_.sink.addEntry({.name = takeName()});
    colour_ = {};
    while (true) {
      if (accept("facet")) {
        readFacet();
      } else if (accept("color")) {
        colour_ = colourScale_.colourOf({readVector(), -1});
      } else {
        break;
      }
    }
    expectEnd("endsolid");
    skipClosingName();
    flush();
  }

  void readFacet() {
    if (accept("normal")) {
      for (int axis = 0; axis < 3 && findWord() && lowerCase(rest_.front()) != 'o'; ++axis) takeWord(rest_);
    }
    if (!accept("outerloop")) {
      expect("outer");
      expect("loop");
    }
    corners_.clear();
    while (accept("vertex")) {
      corners_.push_back(readVector());
      checkCornerCount(corners_.size());
    }
    expectEnd("endloop");
    if (corners_.size() < 3) throw BadContent(fmt::format("a facet has only {} vertices", corners_.size()));
    expectEnd("endfacet");
    if (corners_.size() == 3) return addTriangle(0, 1, 2);
    triangulate(corners_, triangles_);
    for (std::size_t i = 0; i < triangles_.size(); i += 3)
      addTriangle(triangles_[i], triangles_[i + 1], triangles_[i + 2]);
  }

  void addTriangle(std::uint32_t a, std::uint32_t b, std::uint32_t c) {
    for (const std::uint32_t corner : {a, b, c}) {
      mesh_.indices.push_back(mesh_.positions.size());
      mesh_.positions.push_back(corners_[corner]);
    }
    colourLastTriangle(mesh_, colour_);
    if (mesh_.indices.size() == kMeshBatchTriangles * 3) flush();
  }

  void flush() {
    if (!mesh_.indices.empty()) context_.sink.addMesh(part_, mesh_, placement_);
    clearKeepingRoom(mesh_);
  }

  const ReadContext& context_;
  LineReader lines_;
  glm::dmat4 placement_;
  /// What is left of the current line.
  std::string_view rest_;
  NumberParser numbers_;
  ColourScale colourScale_;
  EntryId part_ = EntryId::kTop;
  Colour colour_;
  Mesh mesh_;
  std::vector<glm::dvec3> corners_;
  std::vector<std::uint32_t> triangles_;
};

}  // namespace

void readAscii(const ReadContext& context) {
  context.log.format = "STL (ASCII)";
  AsciiReader(context).read();
}

}  // namespace gangway::stl
