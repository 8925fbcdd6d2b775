// Publishing some parts, and nothing of any other.

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "formats/documents/views_json.h"
#include "formats/store/source_facts.h"
#include "formats/store/stale_dates.h"
#include "formats/store/store_writer.h"
#include "libpack/assemble/copy_store.h"
#include "libquery/clash/clash_list.h"
#include "libquery/narrow/mentions.h"
#include "tests/end_to_end/publish/publisher.h"
#include "tests/support/leaves.h"
#include "tests/support/rvm_file.h"
#include "tests/support/scenes.h"

using namespace gangway;
using namespace gangway::packing;
using Catch::Contains;
namespace fs = std::filesystem;

namespace {

constexpr int kPlanted = 120;
const Camera kCamera{{3, -9, 4}, {3, 0, 0}};

/// Its name, a key, a value and its colour are its own. Its name is as long as any other's.
std::string tagOf(int part) { return fmt::format("Tag{:03}x", part); }
Colour colourOf(int part) { return {static_cast<std::uint8_t>(part * 2), static_cast<std::uint8_t>(250 - part), 90}; }

/// Parts in three sources, which touch, enclose and lie below each other. Some are cut up, and some share a shape.
void plant(const fs::path& store, unsigned seed) {
  std::mt19937 random(seed);
  const auto feed = [&](int source, Sink& sink) {
    const ShapeId shape = sink.addShape(ballMesh({0, 0, 0}, 0.6, 40));
    std::vector<EntryId> parents{EntryId::kTop};
    for (int part = source * kPlanted / 3; part < (source + 1) * kPlanted / 3; ++part) {
      const std::string tag = tagOf(part);
      EntryId parent = parents[random() % parents.size()];
      // Only parts that have no children get a group, so that it is above that part alone.
      const bool hasChildren = part % 4 == 1;
      if (part % 4 == 0) parent = sink.addEntry({parent, "group of " + tag, "", {{"Group", "about " + tag}}});
      const EntryId entry = sink.addEntry({parent, tag, "", {{"Key of " + tag, "value of " + tag}}});
      if (hasChildren) parents.push_back(entry);
      const glm::dvec3 at = glm::dvec3{random() % 8, random() % 8, random() % 3} + 0.001 * part;
      if (part % 3 == 0) {
        sink.placeShape(entry, shape, glm::translate(glm::dmat4(1), at), colourOf(part));
      } else {
        const double size = 0.2 + 0.01 * part;
        sink.addMesh(
            entry,
            part % 3 == 1 ? ballMesh(at, size, 8 + part / 3, colourOf(part)) : boxMesh({at, at + size}, colourOf(part)),
            glm::dmat4(1));
      }
    }
  };
  std::vector<SourceFeed> feeds;
  for (const int source : {0, 1, 2})
    feeds.push_back({fmt::format("source{}", source), [&, source](Sink& sink) { feed(source, sink); }});
  packFeeds(feeds, store, {.clusterTriangles = 256});
}

void forEachNode(const Store& store, const NodesLink& link, const std::function<void(const Node&)>& visit) {
  for (const Node& node : store.readNodes(link)) {
    visit(node);
    if (node.children) forEachNode(store, *node.children, visit);
  }
}

std::map<std::string, Part> partsByName(const fs::path& store) {
  std::map<std::string, Part> parts;
  Store(store).forEachPart([&](const Part& part) { parts[part.name] = part; });
  return parts;
}

Words namesIn(const Visit& visit) {
  Words names;
  for (const auto& [name, part] : partsByName(visit.store())) names.push_back(name);
  return names;
}

std::string asInMemory(std::uint64_t number) { return {reinterpret_cast<const char*>(&number), sizeof number}; }

void changeManifest(const fs::path& path, const std::function<void(Manifest&)>& change) {
  const Store store(path);
  AtomicFile copy(path);
  StoreWriter writer(copy.file());
  copyModel(store, writer, [](const auto&, const auto&, auto, auto) {});
  Manifest manifest = store.manifest();
  change(manifest);
  writer.finish(manifest);
  copy.publish();
}

/// Four cubes in a row, each of which overlaps the next.
void packRow(Publisher& publisher) {
  publisher.pack({{"open.obj", cubeObj("pump", 0) + cubeObj("pipe", 0.8) + cubeObj("Zeta-Valve", 1.6)},
                  {"zeta-unit.obj", cubeObj("Zeta-Reactor", 2.4)}});
}

PartRefs refsTo(const Publisher& publisher, const Words& names) {
  PartRefs refs;
  for (const std::string& name : names) {
    const Part part = partsByName(publisher.store()).at(name);
    refs.push_back({.path = part.path, .id = part.id});
  }
  return refs;
}

bool holdsZeta(const std::string& bytes) {
  return holds(bytes, "Zeta") || holds(bytes, "zeta") || holds(bytes, "ZETA");
}

}  // namespace

TEST_CASE("a selection has all of its parts, and nothing of any other at any level") {
  const unsigned seed = GENERATE(range(0U, 6U));
  CAPTURE(seed);
  const Publisher publisher;
  plant(publisher.store(), seed);
  std::mt19937 random(seed);
  Words chosen;
  for (int part = 0; part < (seed % 3 == 0 ? kPlanted / 2 : kPlanted); ++part) {
    if (random() % 8 <= seed) chosen.push_back(tagOf(part));
  }
  // A query would take in all that is below a part, so a view names them.
  updateViews(publisher.views(), [&](ViewsFile& file) {
    file.put(SavedView{.name = "v", .camera = kCamera, .isolated = refsTo(publisher, chosen)});
  });
  const bool single = seed % 2 == 1;
  publisher.publish();
  CHECK(publisher.publish(single ? Words{"--view", "v", "--single"} : Words{"--view", "v"})["parts"] == chosen.size());
  const Visit visit(single ? publisher.single() : publisher.site() / "index.html");
  CHECK(visit.publication()["selection"] == true);
  CHECK(visit.publication()["start"] == "v");
  REQUIRE(namesIn(visit) == chosen);
  const Outcome verified = runGangway({"verify", visit.store(), "--deep"});
  CHECK_THAT(verified.err, !Contains("gangway:"));
  CHECK(verified.status == 0);

  const std::string bytes = single ? visit.everyByte() : everyByteIn(publisher.site());
  const std::map<std::string, Part> kept = partsByName(visit.store());
  std::map<PartId, Part> byId;
  Box bounds;
  for (const auto& [name, part] : partsByName(publisher.store())) {
    CAPTURE(name);
    const bool isChosen = kept.contains(name);
    for (const std::string& secret :
         {name, "value of " + name, asInMemory(part.id), asInMemory(part.signature.placementHash)})
      CHECK(holds(bytes, secret) == isChosen);
    if (!isChosen) continue;
    CHECK(kept.at(name).id == part.id);
    CHECK(kept.at(name).properties.contains("Group") == (std::stoi(name.substr(3)) % 4 == 0));
    byId[part.id] = part;
    bounds.add(part.bounds);
  }

  const Store subset(visit.store());
  CHECK(holds(bytes, "source2") == (chosen.back() >= tagOf(2 * kPlanted / 3)));
  CHECK(subset.manifest().bounds == bounds);
  std::vector<LeafTriangle> wanted = leafTriangles(Store(publisher.store()), 1e-6);
  std::erase_if(wanted, [&](const LeafTriangle& triangle) { return !byId.contains(triangle.part); });
  CHECK((leafTriangles(subset, 1e-6) == wanted));
  std::size_t strangers = 0;
  std::size_t placements = 0;
  forEachNode(subset, subset.manifest().root.value_or(NodesLink{}), [&](const Node& node) {
    placements += node.children && node.children->placement ? 1 : 0;
    Box own;
    for (const Paint& paint : node.geometry.paints) {
      byId.contains(paint.part) ? own.add(byId.at(paint.part).bounds) : void(++strangers);
    }
    // A turned copy's boxes are looser, but these copies are only shifted.
    if (!node.children && !node.solidBounds.empty() &&
        !own.grown(0.01).contains(subset.grid().metresOf(node.solidBounds)))
      ++strangers;
  });
  CHECK(strangers == 0);
  CHECK(placements > 0);
}

TEST_CASE("a selection is drawn as the store is with the same parts isolated") {
  Publisher publisher;
  const bool released = GENERATE(false, true);
  if (released) fs::copy_file(GANGWAY_RELEASED "/sample.gway", publisher.store());
  if (!released) plant(publisher.store(), 1);
  const std::string glob = Store(publisher.store()).manifest().sources.front().name;
  publisher.publish({"--where", glob});
  const Visit visit(publisher.site() / "index.html");
  CHECK(runGangway({"verify", visit.store()}).status == 0);
  const fs::path cameras = released ? GANGWAY_RELEASED "/cameras.json" : publisher.write("cameras.json", kCameraJson);
  const auto depthsOf = [&](const fs::path& store, const std::string& out) {
    REQUIRE(runGangway({"render", store, "--isolate", glob, "--path", cameras, "--size", "160x160", "--error", "0",
                        "--depth", "--cull", "cpu", "--out", publisher / out})
                .status == 0);
    const std::string file = contentsOf(publisher / out / "depth-0000.pfm");
    std::vector<float> depths(160UL * 160);
    std::memcpy(depths.data(), file.data() + file.size() - 4 * depths.size(), 4 * depths.size());
    return depths;
  };
  const std::vector<float> whole = depthsOf(publisher.store(), "whole");
  const std::vector<float> subset = depthsOf(visit.store(), "subset");
  std::size_t differing = 0;
  for (std::size_t i = 0; i < whole.size(); ++i)
    differing += std::abs(whole[i] - subset[i]) > 0.002F * whole[i] ? 1 : 0;
  CHECK(std::ranges::count(whole, 0.0F) < 160 * 150);
  // Points are relative to another node's origin, so a pixel at an edge may round the other way.
  CHECK(differing < 5);
}

TEST_CASE("what a manifest says in free words is left out of a selection") {
  Publisher publisher;
  packRow(publisher);
  changeManifest(publisher.store(), [](Manifest& manifest) {
    SourceRecord& source = manifest.sources[0];
    source.facts = {{"Title", "Zeta-Valve and more"},
                    {"Unit of Zeta", "1 m"},
                    {kItemsFact, "zeta*\npum?"},
                    {"Map anchor", "zeta-unit.obj"}};
    source.includes = {"zeta.stp"};
    source.stale = manifest.sources[1].stale = true;
    source.staleCause = "Zeta-Valve is broken";
    manifest.omitted = {{"open.obj", "Zeta-Lost", "it is like Zeta-Valve"}, {"zeta-failed.obj", {}, "it is empty"}};
    manifest.bulk = manifest.bounds;
  });
  writeStaleDates(publisher.store(), {{"open.obj", "2024-05-17T09:30:00Z"}, {"zeta-unit.obj", "2024-05-18T09:30:00Z"}});
  CHECK_THAT(publisher.attempt({"--where", "p*"}).err, Contains("zeta-failed.obj could not be packed"));
  CHECK_FALSE(holdsZeta(everyByteIn(publisher.site())));
  const Visit visit(publisher.site() / "index.html");
  const Manifest manifest = Store(visit.store()).manifest();
  CHECK(manifest.sources.at(0).facts == Properties{{kItemsFact, "pum?\n"}});
  CHECK(manifest.sources.at(0).stale);
  CHECK(manifest.omitted.size() == 1);
  CHECK(manifest.bulkBounds().max.x == Approx(1.8));
  CHECK(visit.publication()["staleDates"] == Json{{"open.obj", "2024-05-17T09:30:00Z"}});
}

TEST_CASE("a selection keeps the views, sets, clashes and rows that are about its parts alone") {
  Publisher publisher;
  packRow(publisher);
  const auto refs = [&](const Words& names) { return refsTo(publisher, names); };
  REQUIRE(
      publisher
          .run("join", {publisher.write("state.csv", "Tag,State,Zeta cost\npump,Installed,\nZeta-Valve,zeta late,9\n"),
                        "--colour", "zeta late=#ff0000", "--colour", "Installed=#00ff00"})
          .status == 0);
  REQUIRE(publisher.run("join", {publisher.write("zeta.csv", "Tag,Maker\nZeta-Reactor,Acme Ltd\n")}).status == 0);
  updateViews(publisher.views(), [&](ViewsFile& file) {
    file.put(SavedView{.name = "Leak",
                       .note = "The pump drips",
                       .camera = kCamera,
                       .hidden = refs({"Zeta-Reactor"}),
                       .selected = refs({"pump"}),
                       .scheme = {ColourScheme::By::kProperty, "state.State"},
                       .colours = {{{1, 2, 3}, refs({"pipe", "Zeta-Valve"})}, {{4, 5, 6}, refs({"Zeta-Reactor"})}},
                       .measurements = {{Measurement::Kind::kClearance, {}, {}, refs({"pump", "pipe"})}}});
    file.put(SavedView{.name = "Near ZETA-VALVE",
                       .note = "Ask Acme Ltd.",
                       .camera = kCamera,
                       .isolated = refs({"pipe"}),
                       .scheme = {ColourScheme::By::kProperty, "state.Zeta cost"},
                       .folder = "zeta-unit.obj",
                       .issue = Issue{.labels = {"zeta late"},
                                      .comments = {newComment("Move the pipe"), newComment("as for zeta-reactor")}},
                       .markup = {{.kind = Annotation::Kind::kPin, .text = "(Zeta-Valve)"}}});
    file.put(SavedView{.name = "zeta gap",
                       .camera = kCamera,
                       .measurements = {{Measurement::Kind::kClearance, {}, {}, refs({"pump", "Zeta-Valve"})}}});
    file.put(SavedView{.name = "zeta overview", .camera = kCamera});
    file.put(SavedSet{"Ours", Query{"not Zeta*", Query::Field::kWhere}});
    file.put(SavedSet{"zeta mixed", {}, refs({"pump", "Zeta-Valve"})});
  });
  // Packing again gives the references their evidence.
  packRow(publisher);
  REQUIRE(holds(contentsOf(publisher.views()), "evidence"));
  for (const Json& clash : publisher.lines("clash", {"--track", "--a", "p* or Zeta*"})) {
    for (const char* comment : {"Shorten it", "like Zeta-Valve"})
      REQUIRE(publisher.run("clash", {"--id", clash["id"], "--status", "reviewed", "--comment", comment}).status == 0);
  }

  const Outcome outcome = publisher.attempt({"--where", "not Zeta*"});
  CHECK_THAT(outcome.err, Contains("left out 2 views") && Contains("left out 1 set") && Contains("left out 2 clashes"));
  const std::string bytes = everyByteIn(publisher.site());
  CHECK_FALSE(holdsZeta(bytes));
  CHECK_FALSE(holds(bytes, "Acme"));
  // Evidence is in hexadecimal, and lists the sources of its store.
  const std::string source = asInMemory(sourceIdOf("zeta-unit.obj"));
  const std::string digits = fmt::format("{:02x}", fmt::join(std::as_bytes(std::span(source)), ""));
  REQUIRE(holds(contentsOf(publisher.views()), digits));
  CHECK_FALSE(holds(bytes, digits));

  const Visit visit(publisher.site() / "index.html");
  CHECK_FALSE(visit.publication().contains("start"));
  const std::string text = visit.fetch(visit.publication()["views"]);
  const ViewsFile views = parseViews(text, "");
  CHECK(views.views.at(0).note == "The pump drips");
  CHECK(views.views.at(0).scheme.property == "state.State");
  CHECK(views.views.at(1).issue.value_or(Issue()).comments.at(0).text == "Move the pipe");
  const Outcome listed = runGangway({"views", visit.store(), "--views", publisher.write("seen.json", text)});
  CHECK_THAT(listed.out,
             Contains("view Leak: shows 2 of 2") && Contains("view View 2: shows 1 of 2") && Contains("set Ours"));
  CHECK_THAT(listed.out + listed.err, !Contains("gone") && !Contains("outdated") && Contains("0.000"));

  const query::ClashList list = query::decodeClashList(visit.fetch(visit.publication()["clashes"]));
  REQUIRE(list.clashes.size() == 1);
  CHECK(list.clashes[0].status == query::ClashStatus::kReviewed);
  CHECK(list.clashes[0].comments.at(0).text == "Shorten it");
  CHECK(list.clashes[0].items[0].id == partsByName(visit.store()).at(list.clashes[0].items[0].name).id);
  const Json table = Json::parse(visit.fetch(visit.publication()["tables"]["state"]));
  CHECK(table["rows"] == Json::array({Json::array({"pump", "Installed"})}));
  CHECK(table["colours"].size() == 1);
}

TEST_CASE("a clash goes only if all parts of both its items do") {
  Publisher publisher;
  rvm_writing::RvmFile file;
  file.open("/SITE").open("/P-101");
  for (const int box : {1, 2})
    file.open(fmt::format("BOX {} of EQUIPMENT /P-101", box)).box(0.6F * static_cast<float>(box)).close();
  publisher.pack({{"a.rvm", file.close().open("/PIPE").box(1.8F).close().close().bytes()}});
  REQUIRE(publisher.lines("clash", {"--track"}).size() == 1);
  for (const auto& [query, count] : {std::pair("*", 1U), {"not \"BOX 2*\"", 0U}}) {
    publisher.publish({"--where", query});
    const Visit visit(publisher.site() / "index.html");
    CHECK(query::decodeClashList(visit.fetch(visit.publication()["clashes"])).clashes.size() == count);
  }
}

TEST_CASE("a view publishes what is neither hidden nor wholly cut away") {
  Publisher publisher;
  // The box of the slanting rod reaches into what is left, and the rod does not.
  publisher.pack({{"a.obj", cubeObj("ghost", 0) + cubeObj("Zeta-hidden", 1) + cubeObj("half", 4.5) +
                                cubeObj("Zeta-cut", 6) + objOf("Zeta-rod", pipeMesh({4, 6, 0}, {9, 1, 0}, 0.1, 8))}});
  updateViews(publisher.views(), [&](ViewsFile& file) {
    file.put(
        SavedView{.name = "Without Zeta-cut",
                  .camera = kCamera,
                  .sections = {.box = Box{{-1, -1, -1}, {5, 2, 2}}},
                  .hidden = refsTo(publisher, {"Zeta-hidden"}),
                  .ghosted = refsTo(publisher, {"ghost", "Zeta-rod"}),
                  .selected = refsTo(publisher, {"Zeta-cut"}),
                  .measurements = {{Measurement::Kind::kClearance, {}, {}, refsTo(publisher, {"half", "Zeta-cut"})}}});
  });
  publisher.publish({"--view", "Without Zeta-cut"});
  const Visit visit(publisher.site() / "index.html");
  CHECK(namesIn(visit) == Words{"ghost", "half"});
  CHECK_FALSE(holdsZeta(everyByteIn(publisher.site())));
  const SavedView start = parseViews(visit.fetch(visit.publication()["views"]), "").views.at(0);
  CHECK(visit.publication()["start"] == start.name);
  CHECK(start.sections.box);
  CHECK(start.ghosted.size() == 1);
  CHECK(start.measurements.empty());
  CHECK(publisher.publish({"--view", "Without Zeta-cut", "--where", "half or Zeta*"})["parts"] == 1);
}

TEST_CASE("the files of a wider publication go at once, and those of a narrower one stay") {
  Publisher publisher;
  const auto pack = [&](const std::string& more) {
    publisher.pack({{"a.obj", cubeObj("pump", 0) + cubeObj("Zeta", 2) + more}});
  };
  const auto checkGone = [&](const Words& flags, const std::string& name) {
    REQUIRE(holds(everyByteIn(publisher.site()), name));
    CHECK(publisher.publish(flags)["earlier"]["files"] == 0);
    CHECK_FALSE(holds(everyByteIn(publisher.site()), name));
  };
  pack("");
  publisher.publish();
  pack(cubeObj("pipe", 4));
  publisher.publish();
  checkGone({"--where", "p*"}, "Zeta");
  checkGone({"--where", "pump"}, "pipe");

  publisher.publish({"--where", "p*"});
  const std::string page = contentsOf(publisher.site() / "index.html");
  pack(cubeObj("pipe", 4) + cubeObj("plate", 6));
  CHECK(publisher.publish({"--where", "p*"})["earlier"]["files"] > 0);
  CHECK(namesIn(Visit(publisher.site(), page)) == Words{"pipe", "pump"});
  pack(cubeObj("Zeta pipe", 4) + cubeObj("plate", 6));
  checkGone({"--where", "p*"}, "pipe");

  publisher.publish();
  for (const char* name : {"index.html", ".gangway-site.json"}) fs::remove(publisher.site() / name);
  const Outcome outcome = publisher.attempt({"--where", "p*"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains("may show other parts; publish to an empty folder"));
}

TEST_CASE("a choice that is empty, or may not leave out what was meant, is refused") {
  Publisher publisher;
  publisher.pack({{"a.obj", cubeObj("pump", 0) + cubeObj("bolt", 2) + cubeObj("x", 3) + cubeObj("bolt", 4)}});
  updateViews(publisher.views(), [&](ViewsFile& file) {
    file.put(SavedView{.name = "v", .camera = kCamera, .hidden = refsTo(publisher, {"bolt"})});
    file.put(SavedView{.name = "old", .camera = kCamera, .hidden = {{PartRef::Kind::kSource, "renamed.obj"}}});
    file.put(SavedSet{"Secret", {}, refsTo(publisher, {"bolt", "x"})});
  });
  publisher.pack({{"a.obj", cubeObj("pump", 0) + cubeObj("bolt", 12) + cubeObj("x", 3) + cubeObj("bolt", 14)}});
  const auto [flags, said] =
      GENERATE(table<Words, std::string>({{{"--where", "pump and x"}, "none of its parts is chosen"},
                                          {{"--where", "not blot"}, "'blot' matches no part"},
                                          {{"--where", "not set:Secret"}, "can no longer be told"},
                                          {{"--view", "v"}, "can no longer be told"},
                                          {{"--view", "old"}, "gone or has another name"},
                                          {{"--view", ""}, "it has no view named ''"}}));
  const Outcome outcome = publisher.attempt(flags);
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains(said));
  CHECK_FALSE(fs::exists(publisher.site()));
}

TEST_CASE("a secret is found as whole words, in any letter case, unless it is cleared") {
  query::Mentions mentions({"Move P-101.", "P-1010", "see größe 2", "请检查反应器和泵", "the pump", "xP-101", ""});
  mentions.clear("PUMP");
  for (const char* secret : {"/p-101", "GRÖSSE 2 ", "反应器", "pump", "", "/"}) mentions.suspect(secret);
  CHECK(mentions.found() == std::vector<bool>{true, false, true, true, false, false, false});

  const std::string remark(300, 'x');
  query::Mentions longer({"see " + remark, "see xxxx"});
  longer.suspect(remark);
  CHECK(longer.found() == std::vector<bool>{true, false});
}
