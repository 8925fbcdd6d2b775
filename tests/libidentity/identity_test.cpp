#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <random>
#include <set>

#include "formats/documents/views_json.h"
#include "formats/store/part_table.h"
#include "formats/store/store.h"
#include "libidentity/recogniser.h"
#include "libidentity/renamed_sources.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace identity;
using namespace packing;

namespace {

using Status = Location::Status;

/// A cube in a group. `truth` says which it really is, and never reaches the store.
struct Cube {
  int truth = 0;
  std::string name;
  double x = 0;
  std::string group = "Frame";
  Properties properties;
  double side = 1;
};
using Cubes = std::vector<Cube>;
using Model = std::map<std::string, Cubes>;
using Names = std::map<std::string, std::string>;

/// A model, packed.
class Export {
 public:
  explicit Export(Model model, const BuildOptions& options = {}) : model_(std::move(model)) {
    std::vector<SourceFeed> feeds;
    for (const auto& source : model_) feeds.push_back({source.first, [&](Sink& sink) { feed(source.second, sink); }});
    packFeeds(feeds, folder_ / "a.gway", options);
    store = std::make_unique<Store>(folder_ / "a.gway");
    for (const SourceRecord& source : store->manifest().sources) {
      auto cube = model_.at(source.name).begin();
      store->forEachPart(source, [&](const Part& part) { parts_[(cube++)->truth] = part; });
    }
  }

  /// With evidence, by way of a views file.
  [[nodiscard]] PartRef saved(PartRef ref) const {
    SavedSet set{.name = "set", .parts = {std::move(ref)}};
    Recogniser(*store).addEvidence(refsIn(set));
    return updateViews(folder_ / "views.json", [&](ViewsFile& file) { file.put(set); }).sets.at(0).parts.at(0);
  }
  [[nodiscard]] PartRef refTo(int truth) const {
    return saved({.path = parts_.at(truth).path, .id = parts_.at(truth).id});
  }

  /// The truth of the part that it finds, "gone" or "in doubt". For a group or a source, the first's name.
  [[nodiscard]] std::string find(PartRef ref) const {
    const Location location = Recogniser(*store).locate(std::vector{&ref}).at(0);
    if (location.status == Status::kGone) return "gone";
    if (location.status == Status::kInDoubt) return "in doubt";
    const bool asWritten = location.status == Status::kAsWritten;
    if (ref.kind != PartRef::Kind::kPart) {
      const SourceRecord& source = store->manifest().sources.at(location.source);
      if (asWritten || location.entries.empty()) return asWritten ? ref.path : source.name;
      return store->readEntries(source.partPages.at(0), 0).at(location.entries.at(0)).name;
    }
    for (const auto& [truth, part] : parts_) {
      if (part.id == (asWritten ? ref.id : location.id)) return std::to_string(truth);
    }
    return "gone";
  }

  std::unique_ptr<Store> store;

 private:
  static void feed(const Cubes& cubes, Sink& sink) {
    std::map<std::string, EntryId> groups;
    for (const Cube& cube : cubes) {
      if (!groups.contains(cube.group)) groups[cube.group] = sink.addEntry({.name = cube.group});
      const auto guid = cube.properties.find("GUID");
      const Entry entry{groups[cube.group], cube.name, guid == cube.properties.end() ? "" : guid->second,
                        cube.properties};
      sink.addMesh(sink.addEntry(entry), boxMesh({{cube.x, 0, 0}, {cube.x + cube.side, cube.side, cube.side}}),
                   glm::dmat4(1));
    }
  }

  TemporaryFolder folder_;
  Model model_;
  std::map<int, Part> parts_;
};

/// What a reference to the cube whose truth is 2 finds after a change.
std::string secondAfter(const Cubes& before, const Cubes& after) {
  return Export({{"a", after}}).find(Export({{"a", before}}).refTo(2));
}

Cube with(Cube cube, const std::string& key, const std::string& value) {
  cube.properties[key] = value;
  return cube;
}

Cubes row(const std::string& stem, int count, double x, int truth = 0) {
  Cubes cubes;
  for (int i = 0; i < count; ++i) cubes.push_back({truth + i, fmt::format("{}{}", stem, i), x + 2 * i});
  return cubes;
}

TEST_CASE("a namesake is known by its place, or by the others having kept theirs") {
  const Cubes bolts{{1, "Bolt", 0}, {2, "Bolt", 2}, {3, "Bolt", 4}};
  CHECK(secondAfter(bolts, {bolts[1], bolts[2]}) == "2");
  CHECK(secondAfter(bolts, {{4, "Bolt", 9}, bolts[2], bolts[0], bolts[1]}) == "2");
  CHECK(secondAfter(bolts, {bolts[0], bolts[2]}) == "gone");
  CHECK(secondAfter(bolts, {{2, "Bolt", 2.5}, bolts[0], bolts[2]}) == "2");
  CHECK(secondAfter(bolts, {{4, "Bolt", 50}, bolts[0], bolts[2]}) == "in doubt");
  CHECK(secondAfter(bolts, {with(bolts[1], "Paint", "red"), bolts[2]}) == "2");
  CHECK(secondAfter(bolts, {{1, "Bolt", 0.01}, {2, "Bolt", 2.01}, {3, "Bolt", 4.01}}) == "2");
  CHECK(secondAfter(bolts, {{1, "Bolt", 1}, {2, "Bolt", 3}, {3, "Bolt", 5}}) == "in doubt");
  CHECK(secondAfter(bolts, {{3, "Bolt", 50}}) == "in doubt");
}

TEST_CASE("an occurrence's name tells namesakes apart, unless the exporter has only numbered them") {
  const auto bolt = [](int truth, double x, const std::string& name) {
    return with({truth, "Bolt", x}, "Instance", name);
  };
  const Cubes named{bolt(1, 0, "Bolt:1"), bolt(2, 2, "Bolt:2"), bolt(3, 4, "Bolt:3")};
  CHECK(secondAfter(named, {bolt(2, 20, "Bolt:2"), bolt(3, 40, "Bolt:3")}) == "2");
  CHECK(secondAfter(named, {named[0], bolt(3, 2, "Bolt:3")}) == "in doubt");
  CHECK(secondAfter(named, {named[0], bolt(3, 4, "Bolt:2")}) == "gone");
  const Cubes numbered{bolt(1, 0, "NAUO1"), bolt(2, 2, "NAUO2"), bolt(3, 4, "NAUO3")};
  CHECK(secondAfter(numbered, {bolt(2, 2, "NAUO1"), bolt(3, 4, "NAUO2")}) == "2");
  CHECK(secondAfter(numbered, {bolt(2, 20, "NAUO1"), bolt(3, 40, "NAUO2")}) == "in doubt");
}

TEST_CASE("twins are told apart by their order while all of them are there") {
  const Cubes twins{{1, "Bolt", 0}, {2, "Bolt", 0}, {3, "Nut", 4}};
  CHECK(secondAfter(twins, twins) == "2");
  CHECK(secondAfter(twins, {twins[0], twins[1]}) == "2");
  CHECK(secondAfter(twins, {twins[0], twins[2]}) == "in doubt");
  CHECK(Export({{"a", twins}}, {.toleranceMetres = 0.005}).find(Export({{"a", twins}}).refTo(2)) == "2");
}

TEST_CASE("a part with a name of its own is followed, and so is one that is renamed in its place") {
  const Cubes pumps{{1, "P-1", 0}, {2, "P-2", 2}};
  CHECK(secondAfter(pumps, {{1, "P-1", 2}, {2, "P-2", 0}}) == "2");
  CHECK(secondAfter(pumps, {pumps[0], {.truth = 2, .name = "P-2", .x = 70, .side = 3}}) == "2");
  CHECK(secondAfter(pumps, {pumps[0], {2, "P-200", 2, "Skid"}}) == "2");
  CHECK(secondAfter(pumps, {{1, "P-1", 2}}) == "in doubt");
  CHECK(secondAfter(pumps, {pumps[0]}) == "gone");
}

TEST_CASE("a name that counts a primitive among others is not trusted when their number changes") {
  const auto box = [](int truth, int number, double x) { return Cube{truth, fmt::format("BOX {} of P-1", number), x}; };
  const Cubes legs{box(1, 1, 0), box(2, 2, 2), box(3, 3, 4)};
  CHECK(secondAfter(legs, {box(2, 1, 2), box(3, 2, 4)}) == "2");
  CHECK(secondAfter(legs, {box(1, 1, 0), box(3, 2, 4)}) == "in doubt");
  CHECK(secondAfter(legs, {box(1, 1, 20), box(2, 2, 22), box(3, 3, 24)}) == "2");
}

TEST_CASE("a number that an exporter may have given out afresh leads to no neighbour") {
  const std::string stem = GENERATE("Cube.00", "B", "Bolt_");
  const auto cube = [&](int truth, int number, double x, double side = 1) {
    return Cube{.truth = truth, .name = stem + std::to_string(number), .x = x, .side = side};
  };
  const Cubes alike{cube(1, 1, 0), cube(2, 2, 3), cube(3, 3, 6)};
  CHECK(secondAfter(alike, {cube(2, 1, 3), cube(3, 2, 6)}) == "in doubt");
  CHECK(secondAfter(alike, {alike[0], cube(3, 2, 6)}) == "in doubt");
  CHECK(secondAfter({alike[0], alike[1], cube(3, 3, 6, 2)}, {alike[0], cube(3, 2, 6, 2)}) == "in doubt");
  // Nothing has come or gone, or the numbers have a gap and so were kept.
  CHECK(secondAfter(alike, {alike[0], cube(2, 2, 30), alike[2]}) == "2");
  CHECK(secondAfter(alike, {cube(2, 2, 30), alike[2]}) == "2");
}

TEST_CASE("an identifier is trusted, also in a renamed source, unless several parts have it") {
  const auto wall = [](int truth, double x, const std::string& guid) { return with({truth, "Wall", x}, "GUID", guid); };
  const Cubes walls{wall(1, 0, "a"), wall(2, 2, "b"), wall(3, 4, "c")};
  const Cubes moved{wall(3, 2, "c"), wall(2, 30, "b"), wall(1, 40, "a")};
  CHECK(secondAfter(walls, moved) == "2");
  CHECK(Export({{"b", moved}}).find(Export({{"a", walls}}).refTo(2)) == "2");
  CHECK(secondAfter(walls, {walls[0], wall(3, 2, "c")}) == "in doubt");
  CHECK(secondAfter(walls, {wall(1, 0, "x"), wall(2, 2, "y"), wall(3, 4, "z")}) == "2");
  CHECK(secondAfter({wall(1, 0, "a"), wall(2, 2, "a"), wall(3, 4, "a")}, {wall(2, 2, "a"), wall(3, 4, "a")}) == "2");
}

TEST_CASE("whatever is deleted, moved, added or shuffled, a reference finds its own part or none") {
  const unsigned seed = GENERATE(range(0U, 12U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  Cubes before;
  for (int i = 0; i < 24; ++i) before.push_back({i, fmt::format("kind-{}", random() % (1 + seed)), 3.0 * i});
  Cubes after;
  std::set<int> untouched;
  for (Cube cube : before) {
    const auto fate = random() % 8;
    if (fate == 1) cube.x += 0.5 + 100 * static_cast<double>(random() % 2);
    if (fate == 2) after.push_back({100 + cube.truth, cube.name, cube.x + 500, "Frame", {}, 2});
    if (fate > 1) untouched.insert(cube.truth);
    if (fate > 0) after.push_back(cube);
  }
  std::ranges::shuffle(after, random);
  const Export earlier({{"a.step", before}});
  const Export later({{seed % 2 == 0 ? "a.step" : "a_revB.step", after}});
  for (const Cube& cube : before) {
    const std::string found = later.find(earlier.refTo(cube.truth));
    CAPTURE(cube.truth, found);
    CHECK((found == std::to_string(cube.truth) ||
           (!untouched.contains(cube.truth) && (found == "gone" || found == "in doubt"))));
  }
}

TEST_CASE("a group is known by its path and its parts") {
  const auto groups = [](const std::string& first, const std::string& second, double x = 0) {
    return Export(
        {{"a", {{1, "p", x, first}, {2, "q", x + 2, first}, {3, "r", x + 10, second}, {4, "s", x + 12, second}}}});
  };
  const PartRef east = groups("East", "West").saved({PartRef::Kind::kGroup, "a/East"});
  CHECK(groups("East", "North").find(east) == "East");
  CHECK(groups("East", "West", 50).find(east) == "East");
  CHECK(groups("Orient", "West").find(east) == "Orient");
  CHECK(groups("West", "East").find(east) == "in doubt");
  CHECK(groups("West", "West").find(east) == "gone");
  const PartRef first = groups("node 1", "node 2").saved({PartRef::Kind::kGroup, "a/node 1"});
  CHECK(groups("node 2", "node 1").find(first) == "node 2");
}

TEST_CASE("a source is known under a new name by what it holds") {
  const Cubes tele = row("horn", 10, 0);
  const Cubes pipe = row("pipe", 10, 100, 20);
  Cubes edited(tele.begin() + 2, tele.end());
  edited[0].x += 0.3;
  edited.push_back({50, "lamp", 70});
  const Export before({{"tele.rvm", tele}, {"pipe.rvm", pipe}});
  const PartRef source = before.saved({PartRef::Kind::kSource, "tele.rvm"});
  const auto after = [&](const Model& model) {
    const Export later(model);
    const Names names = renamedSources(*before.store, *later.store);
    const std::string found = later.find(source);
    CHECK(names.contains("tele.rvm") == (found != "gone" && found != "in doubt"));
    return names.contains("tele.rvm") && names.at("tele.rvm") != found ? "diff and the reference disagree" : found;
  };
  CHECK(after({{"other.rvm", tele}, {"pipe.rvm", pipe}}) == "other.rvm");
  CHECK(after({{"x.rvm", pipe}, {"y.rvm", edited}}) == "y.rvm");
  CHECK(after({{"tele_revB.rvm", tele}, {"copy.rvm", row("horn", 10, 0, 60)}}) == "tele_revB.rvm");
  CHECK(after({{"x.rvm", tele}, {"y.rvm", row("horn", 10, 0, 60)}}) == "in doubt");
  CHECK(after({{"tele.rvm", pipe}, {"pipe.rvm", tele}}) == "in doubt");
  // The same names elsewhere, other names in the same places, and a source that was there all along.
  CHECK(after({{"tele_revB.rvm", row("horn", 10, 300)}}) == "gone");
  CHECK(after({{"tele_revB.rvm", row("tank", 10, 0)}}) == "gone");
  CHECK(after({{"pipe.rvm", tele}}) == "gone");
}

TEST_CASE("damaged evidence is refused, or is read, kept and weighed without a crash") {
  const Export before({{"a", row("p", 3, 0)}});
  const Export after({{"b", row("p", 4, 0)}});
  const std::string sound =
      printViews({.sets = {{"s", {}, {before.refTo(1), before.saved({PartRef::Kind::kGroup, "a/Frame"})}}}});
  std::mt19937 random(1);
  int refused = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    std::string text = sound;
    for (int digit = 0; digit < 3; ++digit) {
      char& letter = text[random() % text.size()];
      if (std::isxdigit(letter) != 0) letter = "0f7"[random() % 3];
    }
    try {
      const ViewsFile views = parseViews(text, "views.json");
      CHECK(parseViews(printViews(views), "views.json") == views);
      for (const PartRef& ref : views.sets.at(0).parts) CHECK_FALSE(after.find(ref).empty());
    } catch (const std::runtime_error&) {
      ++refused;
    }
  }
  CHECK((refused > 0 && refused < 1000));
}

TEST_CASE("evidence is set aside when someone has edited the reference") {
  const Export before({{"a", row("p", 3, 0)}});
  PartRef ref = before.refTo(1);
  ref.id = before.refTo(2).id;
  CHECK(Export({{"a", row("p", 4, 0)}}).find(ref) == "2");
}

}  // namespace
}  // namespace gangway
