#include <tbb/task_arena.h>

#include <catch2/catch.hpp>

#include "formats/store/node_codec.h"
#include "formats/store/store_writer.h"
#include "libquery/parts/review_request.h"
#include "librender/frame/frame_loop.h"
#include "librender/raster/raster_back_end.h"
#include "tests/librender/frame/yard.h"
#include "tests/librender/raster/targets.h"

using namespace gangway;
using namespace gangway::render;

namespace {

constexpr glm::ivec2 kSize{301, 203};

/// The raster back end, with no GL and no loading threads.
struct Easel : PagedYard {
  explicit Easel(const std::filesystem::path& file = yardFile(), std::uint64_t budgetBytes = 1 << 28)
      : PagedYard(openByteSource(file)) {
    std::unique_ptr<BackEnd> backEnd = raster::createRasterBackEnd(model(), false);
    auto tree =
        std::make_unique<PagedTree>(model(), backEnd->traits().keeping, std::make_unique<MemoryKeeper>(), budgetBytes);
    root = tree->pager().root().get();
    loop.use(std::move(backEnd), std::move(tree));
  }

  FrameReport draw(const View& view) {
    loop.submit(view);
    return loop.draw(Patience::kWait);
  }
  [[nodiscard]] Picture picture() const {
    return {loop.backEnd().output().readColour(), loop.backEnd().output().readDepth()};
  }

  FrameLoop loop;
  const paging::Page* root = nullptr;
};

View viewOf(const Easel& easel, const Camera& camera, const query::ReviewRequest& request = {}) {
  return {camera, kSize, 0.5F, std::make_shared<const query::Review>(query::reviewOf(easel.store, request))};
}

int countDifferent(const Picture& a, const Picture& b) {
  int count = 0;
  for (std::size_t i = 0; i < a.colour.pixels.size(); ++i)
    count += a.colour.pixels[i] != b.colour.pixels.at(i) || a.depth.pixels[i] != b.depth.pixels.at(i) ? 1 : 0;
  return count;
}

std::size_t unpackedTriangles(const paging::Page& page) {
  std::size_t count = 0;
  for (const paging::PagedNode& node : page.nodes)
    count += node.geometry.triangles.size() + (node.below ? unpackedTriangles(*node.below) : 0);
  return count;
}

const std::array kRequests{query::ReviewRequest{}, query::ReviewRequest{.ghost = {"*wall*", "*tank*"}},
                           query::ReviewRequest{.sections = {{0, 0, 1, 1.5}}}};
constexpr Camera kAbove{{13, -3, 11}, {10, 10, 1}};

}  // namespace

TEST_CASE("a picture that was mended as chunks came is the one that is drawn afresh", "[raster]") {
  const query::ReviewRequest request = GENERATE(from_range(kRequests));
  const Camera camera = GENERATE(as<Camera>{}, kAbove, Camera{{3, 3, 1.7}, {14, 12, 1.5}});
  Easel easel;
  const View view = viewOf(easel, camera, request);
  const FrameReport mended = easel.draw(view);
  const Picture picture = easel.picture();
  const FrameReport afresh = easel.loop.drawStill(view);
  CHECK(mended.refined());
  CHECK(countDifferent(picture, easel.picture()) == 0);
  CHECK(afresh.triangles > 300);
  CHECK(mended.triangles == Approx(afresh.triangles).epsilon(0.1));
  CHECK(mended.objects == Approx(afresh.objects).epsilon(0.2));
}

TEST_CASE("a picture is the same on every processor, and with any number of cores", "[raster]") {
  const query::ReviewRequest request = GENERATE(from_range(kRequests));
  Easel easel;
  View view = viewOf(easel, kAbove, request);
  view.polish = {.ambientOcclusion = request.sections.empty(), .edges = true};
  tbb::task_arena(1).execute([&] { easel.loop.drawStill(view); });
  const Picture wanted = easel.picture();
  CHECK(std::ranges::count(wanted.depth.pixels, 0.0F) < kSize.x * kSize.y * 3 / 4);
  onEveryTarget([&] {
    easel.loop.drawStill(view);
    CHECK(countDifferent(easel.picture(), wanted) == 0);
  });
}

TEST_CASE("what is in memory and hidden is never even decoded", "[raster]") {
  Scene scene{{"balls.obj", {}}, {"wall.obj", {{"wall", boxMesh({{-30, 0, -30}, {30, 0.2, 30}})}}}};
  for (int i = 0; i < 20; ++i)
    scene[0].parts.push_back({std::to_string(i), ballMesh({i - 10, 6, i % 3}, 0.3 + i * 0.005, 32)});
  const TemporaryFolder folder;
  packScene(scene, folder / "a.gway", {.clusterTriangles = 256});
  Easel easel(folder / "a.gway");
  easel.draw({{{0, -6, 0}, {0, 6, 0}}, kSize, 0});
  const std::size_t fromOutside = unpackedTriangles(*easel.root);
  CHECK(easel.draw({{{0, -6, 0}, {0, 6, 0}}, kSize, 0}).objects == 1);
  easel.draw({{{0, 20, 0}, {0, 6, 0}}, kSize, 0});
  CHECK(fromOutside < unpackedTriangles(*easel.root) / 10);
}

TEST_CASE("under a tight budget, a view that stays is drawn whole while its chunks are evicted", "[raster]") {
  Easel roomy;
  const View view{kAbove, kSize, 0};
  roomy.loop.drawStill(view);
  const std::uint64_t budgetBytes = roomy.loop.footprint().peakBytes / 3;
  Easel tight(yardFile(), budgetBytes);
  for (const Camera& camera :
       {kAbove, Camera{{3, 3, 1.7}, {14, 12, 1.5}}, Camera{{18, 18, 3}, {4, 9, 1}}, kAbove, kAbove})
    CHECK(tight.draw({camera, kSize, 0}).starved);
  CHECK(tight.loop.footprint().peakBytes <= budgetBytes);
  CHECK(std::ranges::count(tight.picture().depth.pixels, 0.0F) ==
        Approx(std::ranges::count(roomy.picture().depth.pixels, 0.0F)).epsilon(0.02));
}

TEST_CASE("a node whose geometry makes no sense under a right checksum is named as damage", "[raster]") {
  const Store good(yardFile());
  NodeHeader header = good.readHeaders(good.manifest().root.value_or(NodesLink{})).at(0);
  header.children.reset();
  header.errorMetres = 0;
  const SealedNodes sealed = sealNodes(std::array{encodeNode(header, EncodedNode{Bytes(40, std::byte{0xFF})})});
  const TemporaryFolder folder;
  {
    const File file = File::create(folder / "bad.gway");
    StoreWriter writer(file);
    writer.add(sealed.chunk);
    Manifest manifest = good.manifest();
    manifest.root = sealed.link;
    writer.finish(manifest);
  }
  Easel easel(folder / "bad.gway");
  CHECK(easel.loop.drawStill({kAbove, kSize}).triangles == 0);
  REQUIRE(easel.loop.footprint().damage.size() == 1);
  CHECK_THAT(*easel.loop.footprint().damage.begin(), Catch::Contains("bad.gway") && Catch::Contains("is damaged"));
}
