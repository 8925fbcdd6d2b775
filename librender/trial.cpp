#include "librender/trial.h"

#include <fmt/format.h>

#include <algorithm>

#include "formats/store/store.h"
#include "librender/benchmark.h"
#include "librender/gl/gpu/counted_draws.h"
#include "librender/gl/watch.h"

namespace gangway::render {
namespace {

/// Two rasterisers differ at a few edges, and in the level of a node that is just at its error.
constexpr double kMostDiffering = 0.01;
constexpr int kColourSlack = 16;
constexpr float kDepthSlack = 0.01F;

bool alike(const Picture& a, glm::ivec2 inA, const Picture& b, glm::ivec2 inB) {
  const Colour p = a.colour.at(inA.x, inA.y);
  const Colour q = b.colour.at(inB.x, inB.y);
  const float depth = a.depth.at(inA.x, inA.y);
  return std::max({std::abs(p.red - q.red), std::abs(p.green - q.green), std::abs(p.blue - q.blue)}) <= kColourSlack &&
         std::abs(depth - b.depth.at(inB.x, inB.y)) <= kDepthSlack * depth;
}

bool showsNear(const Picture& a, const Picture& b, glm::ivec2 pixel) {
  for (int i = 0; i < 9; ++i) {
    const glm::ivec2 near = glm::clamp(pixel + glm::ivec2(i % 3, i / 3) - 1, glm::ivec2(0), b.depth.size - 1);
    if (alike(a, pixel, b, near)) return true;
  }
  return false;
}

Picture pictureOf(const Renderer& renderer) { return {renderer.readColour(), renderer.readDepth()}; }

}  // namespace

double shareDiffering(const Picture& a, const Picture& b) {
  int covered = 0;
  int differing = 0;
  for (int y = 0; y < a.depth.size.y; ++y) {
    for (int x = 0; x < a.depth.size.x; ++x) {
      const bool same = showsNear(a, b, {x, y}) && showsNear(b, a, {x, y});
      covered += !same || a.depth.at(x, y) != 0 ? 1 : 0;
      differing += same ? 0 : 1;
    }
  }
  return differing / std::max<double>(covered, 1);
}

Exam::Exam(const Store& store, std::vector<View> stills, std::vector<View> walk, std::uint64_t memoryBytes)
    : store_(store), stills_(std::move(stills)), walk_(std::move(walk)), memoryBytes_(memoryBytes) {
  Renderer renderer(store, {.cull = {"cpu"}, .memoryBytes = memoryBytes});
  std::vector<View> views = stills_;
  if (!walk_.empty()) views.push_back(walk_.back());
  for (const View& view : views) {
    renderer.drawStill(view);
    wanted_.push_back(pictureOf(renderer));
  }
}

Trial Exam::run(Renderer& renderer) const {
  Trial trial;
  const auto compare = [&](std::size_t index) {
    const double share = shareDiffering(pictureOf(renderer), wanted_[index]);
    if (share > kMostDiffering && trial.fault.empty())
      trial.fault = fmt::format("{:.1f}% of picture {} differs from the processor's", 100 * share, index + 1);
  };
  for (std::size_t i = 0; i < stills_.size(); ++i) {
    renderer.drawStill(stills_[i]);
    compare(i);
  }
  if (walk_.size() < 2) return trial;
  const std::vector<PlayedFrame> frames = play(renderer, walk_, {Patience::kWait});
  trial.frameMs = (frames.back().finishedMs - frames.front().finishedMs) / static_cast<double>(frames.size() - 1);
  if (!renderer.approximate()) compare(stills_.size());
  return trial;
}

Trial Exam::sit(std::string_view mode, gl::GlContext* context) const {
  const RenderOptions options{.cull = {mode}, .memoryBytes = memoryBytes_, .fallsBack = false};
  Trial trial;
  try {
    std::optional<Renderer> renderer;
    context != nullptr ? renderer.emplace(store_, *context, options) : renderer.emplace(store_, options);
    trial = run(*renderer);
  } catch (const std::runtime_error& error) {
    trial.fault = error.what();
  }
  const std::vector<std::string> complaints = gl::takeDriverComplaints();
  if (trial.fault.empty() && !complaints.empty()) trial.fault = complaints.front();
  return trial;
}

ChosenMode bestModeOn(gl::GlContext& context, const Store& store) {
  // Small enough that any model needs only a few chunks.
  constexpr glm::ivec2 kSizePixels{160, 160};
  constexpr std::uint64_t kMemoryBytes = 256 << 20;
  const Exam exam(store, {{framing(store.manifest().bulkBounds(), 1), kSizePixels, 2}}, {}, kMemoryBytes);
  ChosenMode chosen{"cpu"};
  for (const std::string_view mode : {"gpu", "hzb"}) {
    if (mode == "gpu" && !gl::skipsUnusedCommands()) continue;
    const Trial trial = exam.sit(mode, &context);
    if (trial.fault.empty()) return {mode, chosen.warning};
    if (!chosen.warning) {
      chosen.warning = fmt::format("a slower mode draws, since {} failed on {}: {}. `gangway doctor` tells more", mode,
                                   gl::glDeviceName(), trial.fault);
    }
  }
  return chosen;
}

}  // namespace gangway::render
