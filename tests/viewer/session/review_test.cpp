#include <catch2/catch.hpp>
#include <random>

#include "libbase/geometry/nearest.h"
#include "libquery/parts/part_refs.h"
#include "tests/viewer/session/site.h"
#include "viewer/session/marks/lengths.h"
#include "viewer/session/marks/view_marks.h"

namespace gangway {

using namespace query;
using namespace viewer;

namespace {

using Catch::Matchers::WithinAbs;
using Field = Query::Field;

constexpr double kTolerance = 1e-4;
constexpr glm::ivec2 kPicture{800, 600};

/// Through a point of the model, missed by some pixels.
Sight aimedAt(const Camera& camera, const glm::dvec3& point, glm::dvec2 missPixels) {
  const glm::dvec3 place = placeInPicture(camera, kPicture, point);
  return sightThrough(camera, kPicture, glm::dvec2(place.x, kPicture.y - place.y) + missPixels);
}

/// Two metres a second for three seconds, then at rest until settled. It returns the feet, counted from kSite.
glm::dvec3 walk(Site& site, const glm::dvec3& from, const glm::dvec2& way, bool gravity, bool collision) {
  Walker walker{kSite + from};
  for (int frame = 0; frame < 60 || !walker.settled; ++frame) {
    REQUIRE(frame < 500);
    site.session().finish();
    walker = site.session().walk(walker, {frame < 60 ? way * 0.1 : glm::dvec2(0), 0.05, gravity, collision});
  }
  return walker.feet - kSite;
}

TEST_CASE("a search finds by name, ancestor, source and property, in any case and script") {
  Site site;
  const Names steam{"Body", "U1-VALVE-3", "U1-VALVE-30"};
  CHECK(site.find({"valve-3"}) == Names{"U1-VALVE-3", "U1-VALVE-30"});
  CHECK(site.find({"u1-valve-?"}) == Names{"U1-VALVE-3"});
  CHECK(site.find({"l-100", Field::kAncestor}) == steam);
  CHECK(site.find({"l-100", Field::kName}).empty());
  CHECK(site.find({"piping", Field::kSource}).size() == 6);
  CHECK(site.find({"*/L-200/*e"}) == Names{"Pipe"});
  CHECK(site.find({"service=steam"}) == steam);
  CHECK(site.find({"water", Field::kProperty}) == Names{"Ball", "Pipe"});
  CHECK(site.find({"GRÖSSE"}) == Names{"Größe 阀门"});
  CHECK(site.find({"Gro\u0308ße 阀"}) == Names{"Größe 阀门"});
  CHECK(site.find({"no such thing"}).empty());
}

TEST_CASE("a whole name is listed first, and is all that a search settles on") {
  Site site;
  const auto best = [&](const Query& query) {
    site.session().select(BestOf{query});
    return site.namesOf(site.marks().selected);
  };
  CHECK(site.find({"u1-valve-3"}).size() == 2);
  CHECK(site.session().index()->nameOf(site.session().found()->rows.at(0)) == "U1-VALVE-3");
  CHECK(best({"u1-valve-3"}) == Names{"U1-VALVE-3"});
  CHECK(best({"valve-3"}) == Names{"U1-VALVE-3", "U1-VALVE-30"});
  CHECK(best({"stair"}).size() == 5);
}

TEST_CASE("hiding, isolating, ghosting and colouring can be undone and redone, step by step") {
  Site site;
  ReviewSession& session = site.session();
  std::vector<Marks> steps{site.marks()};
  session.hide(Query{"civil", Field::kSource});
  CHECK(site.shown().size() == 6);
  steps.push_back(site.marks());
  session.isolate(Query{"L-100"});
  CHECK(site.shown() == Names{"Body", "U1-VALVE-3", "U1-VALVE-30"});
  steps.push_back(site.marks());
  session.isolate(named("Ball"), Visibility::kGhost);
  CHECK(site.marks().ghosted.count() == session.index()->all().count() - 1);
  steps.push_back(site.marks());
  session.colourBy({ColourScheme::By::kProperty, "service"});
  std::map<std::string, std::size_t> legend;
  for (const LegendEntry& entry : site.marks().legend->entries) legend[entry.label] = entry.count;
  CHECK(legend == std::map<std::string, std::size_t>{{"Air", 1}, {"Steam", 3}, {"Water", 2}, {"(none)", 47}});
  steps.push_back(site.marks());

  for (std::size_t step = steps.size() - 1; step-- > 0;) {
    session.undo();
    CHECK(bool{site.marks() == steps[step]});
  }
  CHECK(!session.canUndo());
  session.redo();
  CHECK(bool{site.marks() == steps[1]});
  session.show(Everything{});
  CHECK((site.marks().hidden.empty() && !session.canRedo()));
}

TEST_CASE("what is hidden, ghosted or cut away is never picked or snapped to") {
  Site site;
  ReviewSession& session = site.session();
  const auto ahead = [&] { return site.pick({0.5, -5, 0.5}, {0.5, 0, 0.5}); };
  const Camera camera{kSite + glm::dvec3(0.5, -5, 2), kSite};
  const auto snapsToValve = [&] {
    return site.snap(aimedAt(camera, kSite + glm::dvec3(0, 0, 1), {3, 3})).value_or(Hit{}).part ==
           site.idOf("U1-VALVE-3");
  };
  CHECK((ahead() == "U1-VALVE-3" && snapsToValve()));
  session.hide(named("U1-VALVE-3"));
  CHECK((ahead() == "Wall" && !snapsToValve()));
  session.ghost(named("U1-VALVE-3"));
  session.ghost(named("Wall"));
  CHECK((ahead() == "U1-VALVE-30" && !snapsToValve()));
  session.show(Everything{});
  REQUIRE(session.setSections({{{0, -1, 0, -kSite.y - 2}}}));
  CHECK((ahead() == "Wall" && !snapsToValve()));

  // A cut solid is picked on its cap, and a pipe's bore lets the line through.
  REQUIRE(session.setSections({{{0, 0, 1, kSite.z + 0.5}}}));
  const Hit cap = site.snap({kSite + glm::dvec3(6.45, -3, 9), {0, 0, -1}}).value_or(Hit{});
  CHECK((cap.on == Hit::On::kCap && cap.part == site.idOf("Pipe")));
  CHECK_THAT(cap.point.z, WithinAbs(kSite.z + 0.5, kTolerance));
  CHECK(site.pick({6, -3, 9}, {6, -3, 0}) == "Floor");
}

TEST_CASE("a part is looked at from the first place where nothing shown is in the way") {
  Site site;
  const auto chosen = [&] {
    std::size_t result = 99;
    site.session().finish();
    const std::vector<Camera> cameras{{kSite + glm::dvec3(0, 3, 1)}, {kSite + glm::dvec3(0, 9, 1)}};
    site.session().chooseCamera(
        cameras, {kSite + glm::dvec3(0, 6, 0), kSite + glm::dvec3(1, 7, 1)},
        [&](const Camera& camera) { result = std::ranges::find(cameras, camera) - cameras.begin(); });
    site.session().finish();
    return result;
  };
  CHECK(chosen() == 1);
  site.session().ghost(named("Wall"));
  CHECK(chosen() == 0);
}

TEST_CASE("a cube of a metre on a national grid measures a metre, from near or far and in either projection") {
  Site site;
  site.session().isolate(named("U1-VALVE-3"));
  for (const double metres : {3.0, 30.0, 3000.0, 300000.0}) {
    for (const double orthoHeight : {0.0, 4.0}) {
      CAPTURE(metres, orthoHeight);
      const glm::dvec3 middle = kSite + 0.5;
      const Camera camera{middle + glm::normalize(glm::dvec3(1, -2, 1)) * metres,
                          middle,
                          {0, 0, 1},
                          std::min(60.0, 900 / metres),
                          orthoHeight};
      const Hit from = site.snap(aimedAt(camera, kSite + glm::dvec3(0, 0, 1), {-3, 2})).value_or(Hit{});
      const Hit to = site.snap(aimedAt(camera, kSite + glm::dvec3(1, 0, 1), {2, 3})).value_or(Hit{});
      CHECK((from.on == Hit::On::kCorner && to.on == Hit::On::kCorner));
      CHECK(glm::distance(from.point, kSite + glm::dvec3(0, 0, 1)) <= kTolerance);
      site.session().measureDistance(from, to);
      CHECK(glm::distance(site.session().measurements().back().deltaMetres(), glm::dvec3(1, 0, 0)) <= kTolerance);

      const Hit edge = site.snap(aimedAt(camera, kSite + glm::dvec3(1, 0, 0.5), {3, 0})).value_or(Hit{});
      CHECK(edge.on == Hit::On::kEdge);
      CHECK(glm::distance(glm::dvec2(edge.point - kSite), glm::dvec2(1, 0)) <= kTolerance);
    }
  }
  // At a pixel or two across, any snap still lands on a true corner.
  const Camera far{kSite + glm::dvec3(200, -400, 200), kSite};
  const glm::dvec3 corner = site.snap(aimedAt(far, kSite, {2, 2})).value_or(Hit{}).point - kSite;
  CHECK(glm::distance(corner, glm::clamp(glm::round(corner), 0.0, 1.0)) <= kTolerance);
}

TEST_CASE("a clearance is the least distance between two whole parts, whatever is shown") {
  Site site;
  ReviewSession& session = site.session();
  const auto clearance = [&](const std::string& from, const std::string& to) {
    session.measurements().clear();
    session.measureClearance(site.idOf(from), site.idOf(to));
    session.finish();
    return session.measurements().at(0).metres();
  };
  session.hide(Everything{});
  CHECK_THAT(clearance("U1-VALVE-3", "Wall"), WithinAbs(3, kTolerance));
  CHECK_THAT(clearance("U1-VALVE-3", "Ball"), WithinAbs(8, kTolerance));
  CHECK_THAT(clearance("U1-VALVE-30", "Größe 阀门"), WithinAbs(std::hypot(13, 5), kTolerance));
  CHECK_THAT(clearance("Pipe", "Floor"), WithinAbs(0, kTolerance));
}

TEST_CASE("the search box takes a query where its text finds nothing, and a set keeps which it was") {
  Site site;
  ReviewSession& session = site.session();
  const auto found = [&](const Query& query) {
    session.search(query);
    session.finish();
    return *session.found();
  };
  const query::SearchResult steam = found({"Service=Steam and not U1-*"});
  CHECK(site.namesOf(steam.parts) == Names{"Body"});
  CHECK(steam.query.field == Query::Field::kWhere);
  CHECK(found({"Service=Steam and", Query::Field::kWhere}).fault.ends_with("and<here>"));

  session.saveSet("Query", steam.query);
  session.saveSet("Text", Query{steam.query.text});
  session.saveSet("Built on it", Query{"set:Query or Wall", Query::Field::kWhere});
  session.removeSet("Query");
  session.select(SetNamed{"Built on it"});
  CHECK(site.namesOf(site.marks().selected) == Names{"Body", "Wall"});
  session.select(SetNamed{"Text"});
  CHECK(site.marks().selected.empty());
}

TEST_CASE("lengths are written in the user's unit") {
  CHECK(formatLength(1.25, LengthUnit::kMillimetres) == "1250.0 mm");
  CHECK(formatLength(1.25, LengthUnit::kInches) == "49.213 in");
  CHECK(formatLength(-1.25, LengthUnit::kFeet) == "-4' 1 7/32\"");
  CHECK(formatLength(0.30479, LengthUnit::kFeet) == "1' 0\"");
  CHECK(formatLength(-1e-9, LengthUnit::kMetres) == "0.0000 m");
}

TEST_CASE("a walker falls, climbs stairs and is stopped by walls, unless that is switched off or they are hidden") {
  Site site;
  CHECK_THAT(walk(site, {-2, -5, 3}, {0, 0}, true, true).z, WithinAbs(0, 0.011));
  CHECK_THAT(walk(site, {-2, -5, 3}, {0, 0}, false, true).z, WithinAbs(3, 1e-6));
  CHECK_THAT(walk(site, {-1, 0, 0}, {-1, 0}, true, true).z, WithinAbs(1, 0.011));
  CHECK_THAT(walk(site, {-2, 2, 0}, {0, 1}, true, true).y, WithinAbs(3.78, 0.02));
  CHECK(walk(site, {-2, 2, 0}, {0, 1}, true, false).y > 7);
  site.session().hide(named("Wall"));
  CHECK(walk(site, {-2, 2, 0}, {0, 1}, true, true).y > 7);
}

TEST_CASE("any set of parts is named by references that find it again") {
  Site site;
  site.session().finish();
  const PartIndex& index = *site.session().index();
  for (unsigned seed = 0; seed < 200; ++seed) {
    std::mt19937 random(seed);
    PartSet parts;
    for (unsigned change = 0; change < seed % 20; ++change) {
      const PartSet more = index.partsOf(random() % index.size());
      parts = random() % 2 == 0 ? parts | more : parts - more;
    }
    if (seed % 2 == 0) parts = index.all() - parts;
    Missing missing;
    CAPTURE(seed);
    CHECK(bool{partsOf(index, {.parts = refsOf(index, parts)}, missing) == parts && missing.gone.empty()});
  }
}

}  // namespace
}  // namespace gangway
