#include "librender/renderer.h"

#include <fmt/format.h>

#include "formats/store/store.h"
#include "librender/frame/frame_loop.h"
#include "librender/gl/draw/pool_keeper.h"
#include "librender/gl/watch.h"
#include "librender/methods/remote/served_modes.h"
#include "librender/wiring.h"

namespace gangway::render {

namespace {

struct Spent {
  double ms = 0;
  double inGlMs = 0;

  void add(const std::function<void()>& work) {
    const double inGlBeforeMs = gl::msInGl();
    Stopwatch watch;
    work();
    ms += watch.lapMs();
    inGlMs += gl::msInGl() - inGlBeforeMs;
  }
};

}  // namespace

struct Renderer::State {
  State(const Store& from, gl::GlContext* current, RenderOptions given)
      : options(std::move(given)),
        shading(from.manifest()),
        model{from, shading, *options.executor},
        device(current, options.device, from.grid(), shading, options.eyeDistanceMetres.has_value(), options.findExact),
        loop(options.eyeDistanceMetres) {
    try {
      use(options.cull.mode);
    } catch (const gl::ShaderRefused& refusal) {
      if (!options.fallsBack) throw;
      fallBack(refusal);
    }
    if (servers != nullptr) servers->meet();
  }

  /// Servers and points need shaders of their own, which may be the ones that were refused.
  void fallBack(const gl::ShaderRefused& refusal) {
    const bool hadServers = !std::exchange(options.remote.servers, {}).empty();
    const bool hadPoints = std::exchange(options.cull.reproject, false);
    use("auto");
    warning = fmt::format("{} draws instead{}{}, since {}", mode, hadServers ? ", with no server" : "",
                          hadPoints ? ", with no reprojection" : "", refusal.what());
  }

  /// Changes nothing if it throws.
  void use(std::string_view wanted) {
    RenderOptions next = options;
    next.cull.mode = wanted;
    WiredMode wired = wireMode({model, device, clock, next});
    const Traits traits = wired.backEnd.user->traits();
    const std::uint64_t treeBytes = options.memoryBytes - traits.ownBytes;
    const PagedTree* tree = loop.tree();
    const bool treeServes =
        tree != nullptr && tree->keeping() == traits.keeping && tree->pager().budgetBytes() == treeBytes;
    std::unique_ptr<PagedTree> nextTree = treeServes ? nullptr : gl::createTree(model, traits.keeping, treeBytes);
    warning = wired.warning;
    mode = wired.name;
    servers = wired.backEnd.servers;
    loop.use(std::move(wired.backEnd.user), std::move(nextTree));
  }

  RenderOptions options;
  Shading shading;
  ModelAccess model;
  gl::Device device;
  PausableClock clock;
  FrameLoop loop;
  /// As in WiredMode.
  std::string_view mode;
  remote::Servers* servers = nullptr;
  /// Why it is not the mode that was wanted.
  std::optional<std::string> warning;
  /// What submitting has taken since a frame was last drawn.
  Spent submitting;
};

Renderer::Renderer(const Store& store, gl::GlContext& context, const RenderOptions& options)
    : state_(std::make_unique<State>(store, &context, options)) {}

Renderer::Renderer(const Store& store, const RenderOptions& options)
    : state_(std::make_unique<State>(store, nullptr, options)) {}

Renderer::~Renderer() = default;

void Renderer::submit(const View& view) {
  state_->submitting.add([&] { state_->loop.submit(view); });
}
int Renderer::framesInFlight() const { return state_->loop.framesInFlight(); }
int Renderer::pipelineDepth() const { return state_->loop.backEnd().traits().depth; }
FrameReport Renderer::draw(Patience patience) {
  FrameReport report;
  Spent spent = std::exchange(state_->submitting, {});
  spent.add([&] { report = state_->loop.draw(patience); });
  report.hostMs = spent.ms - spent.inGlMs;
  // A card's driver waits for the display in whichever call it likes. A software driver works in its calls.
  report.workMs = std::max(state_->device.drawsInSoftware() ? spent.ms : report.hostMs, report.deviceMs);
  return report;
}
FrameReport Renderer::drawStill(const View& view) { return state_->loop.drawStill(view); }

void Renderer::leaveOutTime(double ms) {
  const std::chrono::duration<double, std::milli> time(ms);
  state_->clock.leaveOut(std::chrono::duration_cast<std::chrono::steady_clock::duration>(time));
}

double Renderer::timeFloorMs(glm::ivec2 sizePixels) {
  gl::Screen& screen = state_->device.screen();
  Stopwatch watch;
  screen.drawFloor(sizePixels);
  return watch.lapMs();
}

ColourImage Renderer::readColour() const { return state_->loop.backEnd().output().readColour(); }
DepthImage Renderer::readDepth() const { return state_->loop.backEnd().output().readDepth(); }
std::optional<glm::dvec3> Renderer::pointAt(glm::ivec2 pixel) const {
  return state_->loop.backEnd().output().pointAt(pixel);
}

void Renderer::copyToWindow(glm::ivec2 windowPixels, glm::ivec2 cornerPixels) const {
  state_->device.copyToWindow(state_->loop.backEnd().output().inMainMemory(), windowPixels, cornerPixels);
}

std::optional<double> Renderer::eyeDistanceMetres() const { return state_->options.eyeDistanceMetres; }

void Renderer::setCullMode(std::string_view mode) { state_->use(mode); }

std::string_view Renderer::cullMode() const {
  return state_->mode == "auto" ? remote::modeOf(state_->servers->method()) : state_->mode;
}

bool Renderer::approximate() const { return state_->loop.backEnd().traits().approximate; }
std::optional<std::string> Renderer::modeWarning() const {
  return state_->warning ? state_->warning : state_->loop.backEnd().warning();
}

remote::RemoteStatus Renderer::remoteStatus() const {
  return state_->servers != nullptr ? state_->servers->status() : remote::RemoteStatus{};
}
remote::NetworkUse Renderer::networkUse() const {
  return state_->servers != nullptr ? state_->servers->networkUse() : remote::NetworkUse{};
}

std::string Renderer::deviceName() const { return state_->device.name(); }

MemoryUse Renderer::memoryUse() const {
  const Footprint footprint = state_->loop.footprint();
  return {state_->options.memoryBytes, footprint.bytes, footprint.peakBytes, state_->model.store.readBytes()};
}

std::vector<std::string> Renderer::damage() const {
  const std::set<std::string> damage = state_->loop.footprint().damage;
  return {damage.begin(), damage.end()};
}

}  // namespace gangway::render
