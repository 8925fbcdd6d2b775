#include "tests/end_to_end/released/sample.h"

#include <fmt/format.h>
#include <catch2/catch.hpp>

#include "formats/documents/camera_file.h"
#include "formats/store/store.h"
#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace fs = std::filesystem;

fs::path releasedFolder(std::uint64_t formatVersion) {
  return fs::path(GANGWAY_RELEASED) / fmt::format("format-{}", formatVersion);
}

std::vector<ScenePart> sampleParts() {
  return {{"ground", terrainMesh(8, 8)},
          {"Behälter", ballMesh({4, 4, 2}, 1.5, 16, {30, 160, 60})},
          {"pane", boxMesh({{1, 1, 0}, {3, 1.02, 2}}, {120, 180, 230, 80})},
          {"chimney", pipeMesh({4, 900, 0}, {4, 900, 200}, 60, 40, 20, {200, 200, 40})}};
}

ViewsFile sampleViews() {
  const PartRefs yard{{PartRef::Kind::kGroup, "yard.obj/area"}};
  const PartRefs posts{{PartRef::Kind::kSource, "posts.obj"}};
  const Camera camera{{4, -9, 6}, {4, 4, 1}};
  return {{{.name = "all", .camera = camera},
           {.name = "plan",
            .note = "Zu nah am Behälter",
            .camera = {{4, 4, 30}, {4, 4, 0}, {0, 1, 0}, 45, 12},
            .sections = {{{0, 0, 1, 2.5}}, Box{{-1, -1, -1}, {9, 9, 9}}},
            .isolated = yard,
            .hidden = posts,
            .ghosted = posts,
            .selected = yard,
            .scheme = {ColourScheme::By::kProperty, "Service"},
            .colours = {{{226, 58, 52}, posts}},
            .measurements = {{Measurement::Kind::kClearance, {4, 0, 2}, {4, 2.5, 2}, yard}},
            .unit = LengthUnit::kMillimetres,
            .guid = "01234567-89ab-4def-8123-456789abcdef",
            .author = "reviewer",
            .created = "2026-12-25T09:30:00Z"}},
          {{"steam", Query{"Service=Steam", Query::Field::kProperty}}, {"posts", {}, posts}}};
}

TEST_CASE("write the sample of a new format", "[.freeze]") {
  REQUIRE_FALSE(fs::exists(releasedFolder(kFormatVersion)));
  const auto yard = [](Sink& sink) {
    const EntryId area = sink.addEntry({.name = "area", .properties = {{"Service", "Steam"}}});
    for (const ScenePart& part : sampleParts())
      sink.addMesh(sink.addEntry({area, part.name, "id of " + part.name}), part.mesh, glm::dmat4(1));
  };
  const auto posts = [](Sink& sink) {
    const ShapeId post = sink.addShape(pipeMesh({0, 0, 0}, {0, 0, 2}, 0.1, 24, 12, {200, 40, 30}));
    for (int i = 0; i < 26; ++i) {
      glm::dmat4 placement(1);
      placement[3].x = 0.3 * i;
      sink.placeShape(sink.addEntry({.name = "post"}), post, placement,
                      i == 3 ? std::optional(Colour{0, 0, 255}) : std::nullopt);
    }
  };
  TemporaryFolder work;
  const fs::path store = work / "sample.gway";
  REQUIRE(packFeeds({{"posts.obj", posts}, {"yard.obj", yard}}, store, {.clusterTriangles = 64}).subtrees > 0);
  writeCameras(work / "cameras.json", std::array{Camera{{4, -9, 6}, {4, 4, 1}}, Camera{{4.2, -9, 6}, {4, 40, 6}}});
  const auto printed = [](const std::vector<std::string>& command) {
    const Outcome outcome = runGangway(command);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome.out;
  };
  printed({"cells", store, "--path", work / "cameras.json", "--budget=1000", "--texture=32", "--rays=20000"});
  updateViews(viewsFileOf(store), [](ViewsFile& file) { file = sampleViews(); });
  fs::create_directory(releasedFolder(kFormatVersion));
  for (const fs::path& file :
       {store, viewsFileOf(store), work / "cameras.json", work.write("info.jsonl", printed({"info", store, "--json"})),
        work.write("parts.jsonl", printed({"parts", store, "--json"})),
        work.write("views.jsonl", printed({"views", store, "--json"}))})
    fs::copy_file(file, releasedFolder(kFormatVersion) / file.filename());
}

}  // namespace gangway
