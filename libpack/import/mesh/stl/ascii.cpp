#include <fmt/core.h>

#include <cstring>

#include "libbase/polygon/triangulate.h"
#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/stl/dialects.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/word_reader.h"

namespace gangway::packing::stl {
namespace {

/// Removes `words`, and any spaces before them, if the text goes on with exactly those and a space.
template <std::size_t kSize>
[[gnu::always_inline]] inline bool takeExactly(std::string_view& text, const char (&words)[kSize]) {
  skipSpaces(text);
  if (text.size() < kSize || std::memcmp(text.data(), words, kSize - 1) != 0 || !isSpace(text[kSize - 1])) return false;
  text.remove_prefix(kSize);
  return true;
}

class AsciiReader {
 public:
  explicit AsciiReader(const ReadContext& context)
      : context_(context), words_(context.file, context.decoder), placement_(chosenFrame(context)) {}

  void read() {
    try {
      if (!findWord()) throw BadContent("it is empty");
      while (findWord()) readSolid();
    } catch (const BadContent& problem) {
      problem.throwAt(context_.file, words_.place());
    }
    warnOfDecimalCommas(context_.log, numbers_);
  }

 private:
  /// Moves to the next word, past blank lines and comments. False at the end of the file.
  [[gnu::always_inline]] bool findWord() {
    while (words_.findWord()) {
      if (rest_.front() != '#' && rest_.front() != ';' && rest_.front() != '/') return true;
      words_.skipLine();
    }
    return false;
  }

  [[noreturn]] static void failAtEnd() { throw BadContent("the file ends before \"endsolid\"", kCopyAgain); }

  [[gnu::always_inline]] void requireWord() {
    if (!findWord()) failAtEnd();
  }

  /// These are inlined so that each comparison is with a constant, which takes one or two instructions.
  [[gnu::always_inline]] bool accept(std::string_view keyword) {
    requireWord();
    if (rest_.size() < keyword.size() || (rest_.size() > keyword.size() && !isSpace(rest_[keyword.size()])))
      return false;
    if (std::memcmp(rest_.data(), keyword.data(), keyword.size()) != 0 &&
        !isKeyword({rest_.data(), keyword.size()}, keyword))
      return false;
    rest_.remove_prefix(keyword.size());
    return true;
  }

  /// Takes "endloop" and "end loop" alike.
  [[gnu::always_inline]] void expectEnd(std::string_view keyword) {
    constexpr std::string_view kEnd = "end";
    if (!accept(keyword) && !(accept(kEnd) && accept(keyword.substr(kEnd.size())))) failExpecting(keyword);
  }

  [[gnu::always_inline]] void expect(std::string_view keyword) {
    if (!accept(keyword)) failExpecting(keyword);
  }

  [[noreturn]] void failExpecting(std::string_view keyword) {
    const std::string found = quotedText(trimmed(words_.peekLine()));
    throw BadContent(fmt::format("{} is where \"{}\" should be", found, keyword),
                     words_.endsInsideWord() ? kCopyAgain : kExportAgain);
  }

  glm::dvec3 readVector() {
    glm::dvec3 vector{};
    for (int axis = 0; axis < 3; ++axis) {
      requireWord();
      if (!numbers_.take(rest_, vector[axis])) refuseNumber(rest_);
    }
    return vector;
  }

  /// How much of the line comes before its first facet. That is all of it, unless the whole file is one line.
  static std::string_view beforeFacets(std::string_view line) {
    return line.substr(0, lowerCase(line).find(" facet normal "));
  }

  std::string takeName() {
    const std::string_view name = beforeFacets(words_.peekLine());
    rest_.remove_prefix(name.size());
    return trimmed(name).empty() ? defaultPartName(context_.file, context_.decoder)
                                 : std::string(unquoted(trimmed(name)));
  }

  void skipClosingName() {
    const std::string_view line = words_.peekLine();
    const std::string_view words = beforeFacets(line);
    const std::size_t nextSolid = words.size() < line.size() ? lowerCase(words).find(" solid") : std::string::npos;
    rest_.remove_prefix(std::min(nextSolid, words.size()));
  }

  void readSolid() {
    expect("solid");
    part_ = context_.sink.addEntry({.name = takeName()});
    colour_ = {};
    while (true) {
      if (readUsualFacet()) continue;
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

  /// A quick way through a triangle that is written as nearly all are. Takes nothing and returns false for any other.
  [[gnu::flatten]] bool readUsualFacet() {
    std::string_view text = rest_;
    if (!takeExactly(text, "facet normal")) return false;
    constexpr std::size_t kLongestNormalBytes = 100;
    const std::size_t lineEnd = text.substr(0, kLongestNormalBytes).find('\n');
    if (lineEnd == std::string_view::npos) return false;
    text.remove_prefix(lineEnd + 1);
    if (!takeExactly(text, "outer loop")) return false;
    std::array<glm::dvec3, 3> corners;
    for (glm::dvec3& corner : corners) {
      if (!takeExactly(text, "vertex") || !numbers_.take(text, corner.x) || !numbers_.take(text, corner.y) ||
          !numbers_.take(text, corner.z)) {
        return false;
      }
    }
    if (!takeExactly(text, "endloop") || !takeExactly(text, "endfacet")) return false;
    rest_ = text;
    addTriangle(corners);
    return true;
  }

  void readFacet() {
    if (accept("normal")) {
      for (int axis = 0; axis < 3 && findWord() && lowerCase(rest_.front()) != 'o'; ++axis) takeWord(rest_);
    }
    if (accept("outer")) {
      expect("loop");
    } else if (!accept("outerloop")) {
      failExpecting("outer loop");
    }
    corners_.clear();
    while (accept("vertex")) {
      corners_.push_back(readVector());
      if (corners_.size() > 3) checkCornerCount(corners_.size());
    }
    expectEnd("endloop");
    if (corners_.size() < 3) throw BadContent(fmt::format("a facet has only {} vertices", corners_.size()));
    expectEnd("endfacet");
    if (!triangulate(corners_, triangles_)) throw BadContent(kCrossesTooOften);
    for (std::size_t i = 0; i < triangles_.size(); i += 3) {
      addTriangle({corners_[triangles_[i]], corners_[triangles_[i + 1]], corners_[triangles_[i + 2]]});
    }
  }

  void addTriangle(const std::array<glm::dvec3, 3>& corners) {
    for (const glm::dvec3& corner : corners) {
      mesh_.indices.push_back(static_cast<std::uint32_t>(mesh_.indices.size()));
      mesh_.positions.push_back(corner);
    }
    colourLastTriangle(mesh_, colour_);
    if (mesh_.indices.size() == kMeshBatchTriangles * 3) flush();
  }

  void flush() {
    if (!mesh_.indices.empty()) context_.sink.addMesh(part_, mesh_, placement_);
    clearKeepingRoom(mesh_);
  }

  const ReadContext& context_;
  WordReader words_;
  glm::dmat4 placement_;
  std::string_view& rest_ = words_.rest();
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

}  // namespace gangway::packing::stl
