#include <catch2/catch.hpp>
#include <functional>
#include <random>

#include "libbase/text/decoding/decoder.h"
#include "libpack/import/text/line_reader.h"
#include "libpack/import/text/number_parser.h"
#include "libpack/import/text/word_reader.h"
#include "tests/libpack/import/mesh/reading.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Contains;

/// A file of each text format. Each has one red triangle in a part called Tür, and the number 12.5.
struct Sample {
  std::string name;
  std::string text;
};

const Sample kObj{"a.obj", "mtllib a.mtl\nusemtl red\no Tür\nv 0 0 0\nv 12.5 0 0\nv 0 0 2\nf 1 2 3\n"};
const Sample kMtl{"a.mtl", "newmtl red\nKd 12.5 0 0\nKd 1 0 0\n"};
const Sample kStl{"a.stl",
                  "solid Tür\ncolor 1 0 0\nfacet normal 0 1 0\nouter loop\nvertex 0 0 0\nvertex 12.5 0 0\nvertex 0 0 "
                  "2\nendloop\nendfacet\nendsolid Tür\n"};
const Sample kPly{"Tür.ply",
                  "ply\nformat ascii 1.0\ncomment Tür\nelement vertex 3\nproperty float x\nproperty float y\nproperty "
                  "float z\nelement face 1\n"
                  "property list uchar int vertex_indices\nproperty uchar r\nproperty uchar g\nproperty uchar "
                  "b\nend_header\n0 0 0\n12.5 0 0\n0 0 2\n3 0 1 2 255 0 0\n"};
const Sample kVrml{
    "a.wrl",
    "#VRML V2.0 utf8\nDEF Tür Shape {\nappearance Appearance { material Material { diffuseColor 1 0 0 } }\n"
    "geometry IndexedFaceSet {\ncoord Coordinate { point [ 0 0 0, 12.5 0 0, 0 2 0 ] }\ncoordIndex [ 0 1 2 ] } }\n"};
const Sample kGltf{"a.gltf", R"({ "asset": { "version": "2.0" }, "scenes": [ { "nodes": [ 0 ] } ],
"nodes": [ { "name": "Tür", "mesh": 0, "scale": [ 12.5, 2, 1 ] } ],
"meshes": [ { "primitives": [ { "attributes": { "POSITION": 0 }, "material": 0 } ] } ],
"materials": [ { "pbrMetallicRoughness": { "baseColorFactor": [ 1, 0, 0, 1 ] } } ],
"accessors": [ { "bufferView": 0, "componentType": 5120, "type": "VEC3", "count": 3 } ],
"bufferViews": [ { "buffer": 0, "byteLength": 9 } ],
"buffers": [ { "byteLength": 9, "uri": "data:application/octet-stream;base64,AAAAAQAAAAEA" } ] }
)"};

/// Reads `text` in place of the sample's own.
Reading readInPlaceOf(const Sample& sample, const std::string& text) {
  TemporaryFolder folder;
  folder.write(kObj.name, kObj.text);
  folder.write(kMtl.name, kMtl.text);
  folder.write(sample.name, text);
  return readFile(folder / (sample.name == kMtl.name ? kObj.name : sample.name));
}

void checkClean(const Reading& reading) {
  CHECK(reading.error.empty());
  CHECK(reading.paths() == std::vector<std::string>{"Tür"});
  CHECK(reading.spans({0, 0, 0}, {12.5, 0, 2}));
  CHECK(reading.colours() == std::vector{kRed});
}

std::string inLatin1(std::string text) {
  for (std::size_t at = text.find("ü"); at != std::string::npos; at = text.find("ü")) text.replace(at, 2, "\xFC");
  return text;
}

std::string inUtf16(const std::string& text, bool bigEndian) {
  std::string bytes;
  for (const char c : inLatin1(text)) bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_CASE("line ends, spaces and encodings do not change what is read", "[text]") {
  const Sample sample = GENERATE(kObj, kMtl, kStl, kPly, kVrml, kGltf);
  const std::string& text = sample.text;
  const std::vector<std::string> variants = {text,
                                             replaced(text, "\n", "\r\n"),
                                             replaced(text, "\n", "\r"),
                                             replaced(text, "\n", "\r\r\n"),
                                             "\n" + replaced(text, "\n", " \n\n  "),
                                             replaced(text, " ", "\t "),
                                             text.substr(0, text.size() - 1),
                                             text + "\x1A",
                                             "\xEF\xBB\xBF" + text,
                                             inLatin1(text),
                                             "\xFF\xFE" + inUtf16(replaced(text, "\n", "\r\n"), false),
                                             "\xFE\xFF" + inUtf16(text, true),
                                             inUtf16(text, false),
                                             inUtf16(text, true)};
  for (std::size_t variant = 0; variant < variants.size(); ++variant) {
    CAPTURE(sample.name, variant);
    checkClean(readInPlaceOf(sample, variants[variant]));
  }
}

TEST_CASE("keywords may be in capitals", "[text]") {
  const Sample sample = GENERATE(kObj, kMtl, kStl, kPly, kVrml);
  CAPTURE(sample.name);
  std::string text = sample.text;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] >= 'a' && text[i] <= 'z' && (i == 0 || text[i - 1] != '\xBC')) text[i] += 'A' - 'a';
  }
  checkClean(readInPlaceOf(sample, text));
}

TEST_CASE("numbers may be spelled in many ways", "[text]") {
  const Sample sample = GENERATE(kObj, kMtl, kStl, kPly, kVrml);
  const std::string number = GENERATE("+12.5", "1.25E+001", ".125e2", "012.50", "1.25D1", "125.e-1");
  CAPTURE(sample.name, number);
  const Reading reading = readInPlaceOf(sample, replaced(sample.text, "12.5", number));
  checkClean(reading);
  CHECK(reading.warnings().empty());
}

TEST_CASE("a decimal comma is read with a warning, unless it could group thousands", "[text]") {
  const Sample sample = GENERATE(kObj, kMtl, kStl, kPly);
  CAPTURE(sample.name);
  const Reading reading = readInPlaceOf(sample, replaced(sample.text, "12.5", "12,5"));
  checkClean(reading);
  CHECK_THAT(reading.warnings(), Contains("decimal points"));
  const Reading doubtful = readInPlaceOf(sample, replaced(sample.text, "12.5", "12,500"));
  CHECK_THAT(doubtful.error + doubtful.warnings(),
             Contains("line ") && Contains("\"12,500\" could mark decimals or thousands"));
}

TEST_CASE("what is not a number is named, with its line", "[text]") {
  const Sample sample = GENERATE(kObj, kMtl, kStl, kPly, kVrml, kGltf);
  const std::string number = GENERATE("12.5mm", "1.2.5", "\u221212.5", "1'2.5", "12.5\u00A0");
  CAPTURE(sample.name, number);
  const Reading reading = readInPlaceOf(sample, replaced(sample.text, "12.5", number));
  CHECK_THAT(reading.error + reading.warnings(),
             Contains("line ") && (Contains("not a number") || Contains("not valid JSON")));
}

TEST_CASE("a text file that is cut short never passes for a whole one", "[text]") {
  const Sample sample = GENERATE(kObj, kStl, kPly, kVrml, kGltf);
  const std::size_t end = sample.name == kStl.name ? sample.text.rfind(" Tür") : sample.text.size() - 1;
  for (std::size_t size = 0; size < end; ++size) {
    CAPTURE(sample.name, size);
    const Reading reading = readInPlaceOf(sample, sample.text.substr(0, size));
    CHECK((!reading.error.empty() || reading.triangles() == 0 ||
           reading.warnings().find("cut short") != std::string::npos));
  }
  CHECK_THAT(readInPlaceOf(sample, sample.text + std::string(4096, 0)).error, Contains("zero bytes"));
}

TEST_CASE("a damaged file gives whole triangles or a FileError", "[text]") {
  const Sample sample = GENERATE(kObj, kMtl, kStl, kPly, kVrml, kGltf);
  constexpr std::string_view kMarks = "0123456789-.e/\\\"#,[]{} \n\xFF";
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(sample.name, seed);
    std::mt19937 random(seed);
    std::string text = sample.text;
    for (unsigned i = 0; i <= seed % 3; ++i) {
      const std::size_t at = random() % text.size();
      text[at] = kMarks[random() % kMarks.size()];
    }
    const Reading reading = readInPlaceOf(sample, text);
    CHECK(reading.corners().size() == reading.colours().size() * 3);
    CHECK(isUtf8(reading.error + reading.warnings()));
    for (const std::string& path : reading.paths()) CHECK(isUtf8(path));
  }
}

TEST_CASE("lines and characters survive the seams between blocks", "[text]") {
  // Ten bytes a line, and a first line of each length, put every place in a line at a seam.
  const std::size_t shift = GENERATE(range(0, 5));
  constexpr std::size_t kLines = 30000;
  const std::string line = bytesOf<char16_t>({u'a', 0xD83D, 0xDD27, u'\r', u'\n'});
  TemporaryFolder folder;
  LineReader lines(folder.write("a.txt", "\xFF\xFE" + inUtf16(std::string(shift, ' '), false) + repeated(line, kLines)),
                   Decoder());
  std::size_t right = 0;
  for (std::string_view text; lines.next(text);) right += text == "a\U0001F527";
  CHECK(right == kLines);
  CHECK(lines.lineNumber() == kLines);
}

TEST_CASE("a number becomes the nearest double", "[text]") {
  std::mt19937 random(1);
  for (int i = 0; i < 20000; ++i) {
    std::string word = i % 2 == 0 ? "-" : "";
    for (unsigned digits = 1 + random() % 10; digits > 0; --digits) word += static_cast<char>('0' + random() % 10);
    word += '.';
    for (unsigned digits = random() % 12; digits > 0; --digits) word += static_cast<char>('0' + random() % 10);
    if (i % 3 == 0) word += (i % 5 < 2 ? "e-0" : "E+") + std::to_string(random() % 20);
    word += i % 7 < 4 ? " \xFF 1234567" : "";
    std::string_view text = word;
    double number = 0;
    CAPTURE(word);
    REQUIRE((NumberParser().take(text, number) && number == std::stod(word)));
  }
}

TEST_CASE("words, lines and line numbers survive the seams between blocks", "[text]") {
  const std::size_t shift = GENERATE(range(0, 10));
  constexpr std::size_t kLines = 30000;
  TemporaryFolder folder;
  WordReader words(folder.write("a.txt", std::string(shift, ' ') + repeated("ab cde f\r\n", kLines) + "end"),
                   Decoder());
  std::size_t right = 0;
  for (std::size_t i = 0; i < kLines && words.findWord(); ++i, words.skipLine()) {
    right += takeWord(words.rest()) == "ab" && words.peekLine() == " cde f";
  }
  CHECK(right == kLines);
  REQUIRE(words.findWord());
  CHECK(words.rest() == "end");
  CHECK(words.place() == "line 30001");
  CHECK(words.endsInsideWord());
}

TEST_CASE("one sure decimal comma settles the doubtful ones after it", "[text]") {
  NumberParser parser;
  std::string_view text = "0,250 1,500 -1.#IND00";
  double number = 0;
  CHECK((parser.take(text, number) && number == 0.25));
  CHECK((parser.take(text, number) && number == 1.5));
  CHECK((parser.take(text, number) && std::isnan(number)));
  CHECK_FALSE(parser.take(text, number));
}

}  // namespace
}  // namespace gangway
