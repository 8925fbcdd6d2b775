#include <catch2/catch.hpp>
#include <fstream>

#include "libbase/read_failure.h"
#include "librender/frame/culled_back_end.h"
#include "librender/frame/frame_loop.h"
#include "librender/frame/meshlets.h"
#include "tests/librender/frame/yard.h"

using namespace gangway;
using namespace gangway::render;

namespace {

/// A store's bytes with no file under them. Every `period`th read fails, for now.
class FlakyBytes final : public ByteSource {
 public:
  explicit FlakyBytes(int period) : period_(period) {
    std::ifstream in(yardFile(), std::ios::binary);
    bytes_.assign(std::istreambuf_iterator<char>(in), {});
  }

  [[nodiscard]] const std::filesystem::path& name() const override { return name_; }
  [[nodiscard]] std::uint64_t sizeBytes() const override { return bytes_.size(); }

  void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const override {
    if (++reads_ % period_ == 0) throw ReadFailure(name_, "the line is busy", "try again");
    std::ranges::copy(std::as_bytes(std::span(bytes_)).subspan(offsetBytes, bytes.size()), bytes.begin());
  }

 private:
  std::filesystem::path name_ = "a faraway yard";
  std::string bytes_;
  int period_;
  mutable int reads_ = 0;
};

/// Keeps all that is in view, or nothing.
class TestCuller final : public ImmediateCuller {
 public:
  explicit TestCuller(bool sees) : sees_(sees) {}
  [[nodiscard]] Traits traits() const override { return {.keeping = {.inGraphicsMemory = false}}; }

 private:
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    return cullMeshlets(std::move(cut), [this](const ScreenBox&) { return sees_; });
  }

  bool sees_;
};

/// It draws nothing, and counts the meshlets as triangles.
class Tally final : public SetPainter {
 public:
  void show(const VisibleSet& set, Frame& frame) override {
    frame.triangles = set.opaque.size() + set.transparent.size();
  }
  [[nodiscard]] ColourImage readColour() const override { return {}; }
  [[nodiscard]] DepthImage readDepth() const override { return {}; }
  [[nodiscard]] std::optional<glm::dvec3> pointAt(glm::ivec2 /*pixel*/) const override { return {}; }
};

struct Walk : PagedYard {
  explicit Walk(int failingPeriod = INT_MAX, bool sees = true)
      : PagedYard(std::make_unique<FlakyBytes>(failingPeriod)) {
    loop.use(createCulledBackEnd(std::make_unique<TestCuller>(sees), tally), makeTree());
  }

  FrameReport frame(const View& view, Patience patience) {
    loop.submit(view);
    return loop.draw(patience);
  }

  Tally tally;
  FrameLoop loop;
};

const View kClose{{{10, -15, 12}, {10, 10, 0}}, {320, 240}, 0.25F};

}  // namespace

TEST_CASE("a frame that does not wait reads nothing, and later ones refine as the executor is given time", "[frame]") {
  Walk walk;
  const std::uint64_t openingBytes = walk.store.readBytes();
  FrameReport frame = walk.frame(kClose, Patience::kNone);
  CHECK(frame.loading);
  CHECK_FALSE(frame.refined());
  CHECK(walk.store.readBytes() == openingBytes);
  while (frame.loading) {
    REQUIRE(walk.executor.runOne());
    frame = walk.frame(kClose, Patience::kNone);
  }
  CHECK(frame.refined());
  CHECK(frame.triangles == Walk().loop.drawStill(kClose).triangles);
}

TEST_CASE("a source that fails now and then gives the same frame, and nothing is called damaged", "[frame]") {
  Walk walk(GENERATE(2, 3, 5));
  const FrameReport frame = walk.frame(kClose, Patience::kWait);
  CHECK(frame.refined());
  CHECK_FALSE(frame.readFailure);
  CHECK(frame.triangles == Walk().frame(kClose, Patience::kWait).triangles);
  CHECK(walk.loop.footprint().damage.empty());
}

TEST_CASE("what the back end does not see is not waited for", "[frame]") {
  Walk blind(INT_MAX, false);
  const std::uint64_t openingBytes = blind.store.readBytes();
  CHECK(blind.loop.drawStill(kClose).triangles == 0);
  CHECK(blind.store.readBytes() == openingBytes);
}

TEST_CASE("frames in flight pass to a new back end", "[frame]") {
  Walk walk(INT_MAX, false);
  walk.loop.submit(kClose);
  walk.loop.use(createCulledBackEnd(std::make_unique<TestCuller>(true), walk.tally), nullptr);
  CHECK(walk.loop.draw(Patience::kWait).triangles == Walk().frame(kClose, Patience::kWait).triangles);
  CHECK(walk.loop.framesInFlight() == 0);
}
