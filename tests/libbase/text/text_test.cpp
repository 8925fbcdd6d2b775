#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "libbase/archive/member_names.h"
#include "libbase/text/decoding/text_decoder.h"
#include "libbase/text/glob.h"

namespace gangway {
namespace {

using namespace std::string_literals;
using Catch::Contains;

/// Decodes `bytes` as a file that arrives in pieces of random sizes.
std::string streamed(std::string_view bytes, const Decoder& decoder, std::mt19937& random) {
  TextDecoder stream(decoder);
  std::string text;
  do {
    const std::size_t from = text.size();
    text += bytes.substr(0, 1 + random() % (bytes.size() > 10'000 ? 100'000 : 40));
    bytes.remove_prefix(text.size() - from);
    stream.decode(text, from, bytes.empty());
  } while (!bytes.empty());
  return text;
}

TEST_CASE("code pages are known by the names that people and files give them") {
  for (const char* name : {"cp1251", "Windows-1251", "ANSI_1251", "1251"})
    CHECK(Decoder(name).decode("\xCD\xE0") == "На");
  for (const char* name : {"shift-jis", "Shift_JIS", "sjis", "ANSI_932"})
    CHECK(Decoder(name).decode("\x95\x5C\\\x87\x40~") == "表\\①~");
  CHECK(Decoder("gb2312").decode("\xB1\xC3\x81\x5C") == "泵乗");
  CHECK(Decoder("big5").decode("\xB3\x5C") == "許");
  for (const char* name : {"", " ", "klingon", "cp", "cp9", "utf-16", "utf-7", "ibm037", "cp1251//IGNORE"}) {
    CAPTURE(name);
    CHECK_FALSE(isCodePage(name));
  }
}

TEST_CASE("only a code page that was assumed, or that does not fit, is worth a warning") {
  const Decoder assumed;
  CHECK(assumed.decode("Kühler 冷却器") == "Kühler 冷却器");
  CHECK(assumed.declared("cp1251").decode("\xCD") == "Н");
  CHECK(assumed.aside().decode("\xFC") == "ü");
  CHECK_FALSE(assumed.warning("it"));
  CHECK(assumed.decode("\x80 \x96 \xD8 \x81") == "€ – Ø \u0081");
  CHECK_THAT(assumed.warning("it").value(), Contains("Windows-1252") && Contains("--encoding"));
  const Decoder chosen("shift-jis");
  CHECK(chosen.decode("\x95\x5C") == "表");
  CHECK_FALSE(chosen.warning("it"));
  CHECK(chosen.decode("T\xE9 ") == "Té ");
  CHECK_THAT(chosen.warning("it").value(), Contains("mean nothing in shift-jis"));
}

TEST_CASE("a mark or a declaration overrules the chosen encoding") {
  const Decoder chosen("cp866");
  for (const std::string& bytes :
       {"\xEF\xBB\xBFТ"s, "\xFF\xFE\x22\x04"s, "\xFE\xFF\x04\x22"s, "\xFF\xFE\0\0\x22\x04\0\0"s})
    CHECK(decodeText(bytes, chosen) == "Т");
  CHECK_THAT(decodeText("<?xml version='1.0' encoding='windows-1251'?><a>\xD2</a>", chosen), Contains("<a>Т</a>"));
}

TEST_CASE("a name that passes for UTF-8 is read like the rest of its file") {
  // "тип" and "Насос" in CP866. The first is also UTF-8.
  CHECK(decodeText("\xE2\xA8\xAF\n\x8D\xA0\xE1\xAE\xE1\n", Decoder("cp866")) == "тип\nНасос\n");
  CHECK(decodeText("тип\n", Decoder("cp866")) == "тип\n");
  CHECK(decodeText("# \xA9\nTür\n") == "# ©\nTür\n");
}

TEST_CASE("where a file's pieces end does not change its text") {
  struct Case {
    std::string encoding, mark, written, meant;
  };
  const Case sample = GENERATE(values<Case>({{"", "", "é😀 ", "é😀 "},
                                             {"", "", "😀", "😀"},
                                             {"", "", "T\xFCr\nTür\r", "Tür\nTür\r"},
                                             {"", "", "\xEF\xBB\xBFo a\n", "o a\n"},
                                             {"sjis", "", "g \x95\x5C\x83\x7C\n", "g 表ポ\n"},
                                             {"gbk", "", "\xB1\xC3,", "泵,"},
                                             {"", "\xFF\xFE", "a\0\x3D\xD8\x00\xDE"s, "a😀"}}));
  for (unsigned seed = 0; seed < 20; ++seed) {
    CAPTURE(sample.meant, seed);
    std::mt19937 random(seed);
    std::string bytes = sample.mark;
    std::string meant;
    for (unsigned left = seed < 2 ? 60'000 : 1 + random() % 300; left > 0; --left) {
      bytes += sample.written;
      meant += sample.meant;
    }
    REQUIRE((streamed(bytes, Decoder(sample.encoding), random) == meant));
  }
}

TEST_CASE("any bytes become UTF-8, and keep their lines") {
  const std::string encoding = GENERATE("", "utf-8", "cp932", "gb18030", "big5", "cp949", "cp1255", "cp1258");
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(encoding, seed);
    std::mt19937 random(seed);
    std::string bytes = "text";
    while (bytes.size() < 500) bytes += random() % 8 == 0 ? '\n' : static_cast<char>(random());
    const std::string text = streamed(bytes, Decoder(encoding), random);
    REQUIRE(isUtf8(text));
    REQUIRE(std::ranges::count(text, '\n') == std::ranges::count(bytes, '\n'));
  }
}

TEST_CASE("members in a double-byte code page stay apart and in view, whichever encoding is taken") {
  const std::string encoding = GENERATE("", "cp932", "gbk", "big5", "cp1251");
  for (unsigned seed = 0; seed < 100; ++seed) {
    CAPTURE(encoding, seed);
    std::mt19937 random(seed);
    std::set<std::string> written;
    while (written.size() < 20) {
      std::string name = seed % 2 == 0 ? "" : "deck/";
      for (unsigned left = 1 + random() % 3; left > 0; --left)
        name += {static_cast<char>(0x81 + random() % 0x7E), "\x5C\x5C\x40\x9F"[random() % 4]};
      written.insert(name + ".obj");
    }
    const std::vector<std::string> names =
        memberNames(std::vector(written.begin(), written.end()), Decoder(encoding, kZipEncoding));
    REQUIRE(std::set(names.begin(), names.end()).size() == written.size());
    for (const std::string& name : names) {
      REQUIRE_THAT(name, Catch::EndsWith(".obj") && !Contains("/."));
      if (encoding.empty() || seed % 2 == 1) REQUIRE(std::ranges::count(name, '/') == seed % 2);
    }
  }
}

TEST_CASE("a backslash between folders is still that after a letter of a code page") {
  using Names = std::vector<std::string>;
  CHECK(memberNames(Names{"Caf\x82\\a.obj"}, Decoder("", kZipEncoding)) == Names{"Café/a.obj"});
  CHECK(memberNames(Names{"\x8D\xA0\\a.obj"}, Decoder("cp866")) == Names{"На/a.obj"});
  CHECK(memberNames(Names{"ä.obj", "\x84.obj"}, Decoder("", kZipEncoding)) == Names{"ä.obj", "ä (2).obj"});
}

TEST_CASE("a glob ignores what search ignores, and its wildcards stand for written characters") {
  CHECK(Glob("STRASSE*").matches("Straße 1"));
  CHECK(Glob("straße").matches("STRASSE"));
  CHECK(Glob("*GEHÄUSE").matches("a/geha\u0308use"));
  CHECK(Glob("p-101*").matches("Ｐ－１０１Ａ"));
  CHECK(Glob("НАСОС [1]").matches("насос [1]"));
  CHECK(Glob("Stra?e").matches("Straße"));
  CHECK(Glob("[ÄÖ]l").matches("öl"));
  CHECK_FALSE(Glob("[ß]").matches("s"));
  CHECK_FALSE(Glob("[!ß]*").matches("ßx"));
  CHECK_FALSE(Glob("a＊").matches("ab"));
  CHECK(Glob("STRASSE", Glob::Of::kPath).matches("straße/a.obj"));
  CHECK_FALSE(Glob("STRASSE").matches("straße/a.obj"));
}

}  // namespace
}  // namespace gangway
