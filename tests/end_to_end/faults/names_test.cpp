#include <fmt/format.h>
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "formats/documents/bcf/bcf.h"
#include "formats/documents/saved_view.h"
#include "formats/store/store.h"
#include "tests/end_to_end/faults/trial.h"
#include "tests/support/scenes.h"

using namespace gangway;
using namespace gangway::packing;
using Catch::Contains;

namespace {

using nlohmann::json;
using namespace std::string_literals;

const std::vector<std::string> kNames{"clear \x1B[2J \x1B]0;title\x07",
                                      "C1 \u009B2J \x7F",
                                      "lines \r\n\t\b",
                                      "zero \0 byte"s,
                                      "<b onclick=\"x()\">&amp; ]]> </Title>",
                                      "%s %n %1$x {} {0:99999}",
                                      "label##id ###",
                                      "\"}, \\ \\u0000 '",
                                      "$(x) `x` --help *?["};

/// A part of each name, which is also its property, and a view of each name that selects it.
void packNames(const Trial& trial) {
  const auto read = [](Sink& sink) {
    double x = 0;
    for (const std::string& name : kNames) {
      sink.addMesh(sink.addEntry({.name = name, .properties = {{name, name}}}), boxMesh({{x, 0, 0}, {x + 1, 1, 1}}),
                   glm::dmat4(1));
      x += 2;
    }
  };
  packFeeds({{kNames[0], read}}, trial / "model.gway");
  updateViews(viewsFileOf(trial / "model.gway"), [&](ViewsFile& file) {
    Store(trial / "model.gway").forEachPart([&](const Part& part) {
      file.put(SavedView{.name = part.name,
                         .note = part.name,
                         .camera = {{0, -9, 0}, {0, 0, 0}},
                         .selected = {{.path = part.path, .id = part.id}, {.path = part.path, .id = 1}}});
    });
  });
}

std::vector<std::string> valuesOf(const std::string& key, const std::string& lines) {
  std::vector<std::string> values;
  std::istringstream text(lines);
  for (std::string line; std::getline(text, line);) {
    if (const json object = json::parse(line); object.contains(key)) values.push_back(object[key]);
  }
  return values;
}

/// True if it has a control character other than the end of a line, in either of the forms that a terminal obeys.
bool steers(const std::string& text) {
  return std::ranges::any_of(
      text, [](unsigned char byte) { return (byte < ' ' && byte != '\n') || byte == 0x7F || byte == 0x9B; });
}

}  // namespace

TEST_CASE("names come out of JSON as they went in", "[names]") {
  const Trial trial;
  packNames(trial);
  CHECK(valuesOf("name", trial.run({"parts", "model.gway", "--json"}).out) == kNames);
  CHECK(valuesOf("view", trial.run({"views", "model.gway", "--json"}).out) == kNames);
  CHECK_THAT(valuesOf("name", trial.run({"diff", "earlier.gway", "model.gway", "--json"}).out), Contains(kNames));

  REQUIRE(trial.run({"export", "model.gway", "-o", "model.glb"}).status == 0);
  REQUIRE(trial.run({"pack", "model.glb", "-o", "again.gway"}).status == 0);
  CHECK_THAT(valuesOf("name", trial.run({"parts", "again.gway", "--json"}).out), Catch::UnorderedEquals(kNames));
}

TEST_CASE("no name steers the terminal, or adds a line to a listing", "[names]") {
  const Trial trial;
  packNames(trial);
  for (const CommandWords& command :
       std::vector<CommandWords>{{"parts", "model.gway"},
                                 {"parts", "model.gway", "--json"},
                                 {"info", "model.gway", "--sources"},
                                 {"views", "model.gway"},
                                 {"diff", "earlier.gway", "model.gway"},
                                 {"render", "model.gway", "--out", "out", "--view", "absent"},
                                 {"parts", "model.gway", "--find", "\x1B[2J"},
                                 {"info", "Latin-1 \x9B[2J.gway"},
                                 {"info", "model.gway", "\x1B[2J.gway"}}) {
    CAPTURE(command);
    const TrialResult result = trial.run(command);
    CHECK_THAT(result.out + result.err, Contains("[2J"));
    CHECK_FALSE(steers(result.out + result.err));
  }
  const std::string listing = trial.run({"parts", "model.gway"}).out;
  CHECK(std::ranges::count(listing, '\n') == std::ssize(kNames));
  CHECK_THAT(listing, Contains("%s %n %1$x {} {0:99999}") && Contains("zero \\x00 byte"));
}

TEST_CASE("names stay text in BCF, but for the characters that XML cannot hold", "[names]") {
  const Trial trial;
  packNames(trial);
  REQUIRE(trial.run({"views", "model.gway", "--export-bcf", "views.bcf"}).status == 0);
  const std::vector<BcfTopic> topics = readBcf(trial / "views.bcf");
  REQUIRE(topics.size() == kNames.size());
  for (std::size_t i = 0; i < topics.size(); ++i) {
    std::string held;
    for (const char letter : kNames[i]) {
      const bool allowed =
          static_cast<unsigned char>(letter) >= ' ' || letter == '\t' || letter == '\r' || letter == '\n';
      held += allowed ? std::string(1, letter) : "\uFFFD";
    }
    CHECK(topics[i].title == held);
    CHECK(topics[i].description == held);
  }
}
