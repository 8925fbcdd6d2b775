#include "librender/modes.h"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>
#include <stdexcept>

#include "formats/store/store.h"
#include "librender/frame/either_back_end.h"
#include "librender/frame/frustum.h"
#include "librender/gl/gpu/gpu.h"
#include "librender/gl/hzb/hzb.h"
#include "librender/methods/cells/cell_back_end.h"
#include "librender/methods/hom/hom.h"
#include "librender/methods/reference/local_references.h"
#include "librender/methods/reference/reference_back_end.h"
#include "librender/methods/remote/remote_culler.h"
#include "librender/methods/remote/remote_references.h"
#include "librender/methods/remote/served_modes.h"
#include "librender/methods/switch/switch.h"
#include "librender/raster/cpu.h"
#include "librender/raster/raster_back_end.h"
#include "librender/trial.h"
#include "librender/wiring.h"

namespace gangway::render {
namespace {

using MakeCuller = std::unique_ptr<Culler> (*)(const Wiring&);

remote::Served<BackEnd> plainly(const Wiring& wiring, MakeCuller culler) {
  gl::Screen& screen = wiring.device.screen();
  return {createCulledBackEnd(culler(wiring), screen)};
}

std::unique_ptr<Culler> exactHzb(const Wiring& wiring) { return gl::createHzbCuller(wiring.host(), {}); }

/// Where GL covers other pixels than we would, it is given whole meshlets.
std::unique_ptr<Culler> cpuCuller(const Wiring& wiring) {
  return wiring.device.coversAsWeDo() ? raster::createCpuCuller(wiring.model.shading) : exactHzb(wiring);
}

/// These show a whole cut, which `cpu` and `gpu` never have.
bool showsItsMaking(const View& view) {
  return view.frozen || (view.overlay != Overlay::kNone && view.overlay != Overlay::kLevels);
}

/// GL draws only for those who ask how the picture is made.
remote::Served<BackEnd> withoutGl(const Wiring& wiring, MakeCuller culler) {
  if (wiring.options.findExact) return plainly(wiring, culler);
  const auto throughGl = [&device = wiring.device, &shading = wiring.model.shading] {
    return createCulledBackEnd(raster::createCpuCuller(shading), device.screen());
  };
  return {createEitherBackEnd(raster::createRasterBackEnd(wiring.model, wiring.options.eyeDistanceMetres.has_value()),
                              showsItsMaking, throughGl)};
}

remote::Served<BackEnd> onDevice(const Wiring& wiring, MakeCuller culler) {
  const auto withCut = [model = wiring.model, &device = wiring.device, &clock = wiring.clock, options = wiring.options,
                        culler] {
    return plainly({model, device, clock, options}, culler).user;
  };
  return {createEitherBackEnd(gl::createGpuBackEnd(wiring.model.store.grid(), wiring.device.screen()), showsItsMaking,
                              withCut)};
}

template <cells::CellWalk::Use kUse>
remote::Served<BackEnd> withCells(const Wiring& wiring, MakeCuller culler) {
  return {
      cells::createCellBackEnd(wiring.model, kUse, wiring.options.memoryBytes, culler(wiring), wiring.device.screen())};
}

remote::Served<BackEnd> withReferences(const Wiring& wiring, MakeCuller exact, reference::ReferenceMethod method) {
  const RenderOptions& options = wiring.options;
  const Store& store = wiring.model.store;
  const std::size_t servers = serversFor(options.cull, options.remote.servers.size());
  const std::uint64_t pipesBytes = servers > 0 ? 0 : options.memoryBytes / 2;
  remote::Served<ReferencePipes> pipes;
  if (servers > 0) {
    pipes = remote::createRemoteReferences(options.remote, servers, store.geometryHash());
  } else {
    pipes.user = reference::createLocalReferences(wiring.model, wiring.device.context(), options.cull.references,
                                                  method.kind, pipesBytes, switching::createHalfSwitch);
  }
  return {reference::createReferenceBackEnd(std::move(method), options.cull.references,
                                            {std::move(pipes.user), pipesBytes, exact(wiring)}, store.grid(),
                                            wiring.device.screen(), wiring.clock),
          pipes.servers};
}

remote::Served<BackEnd> withIds(const Wiring& wiring, MakeCuller exact) {
  const auto start = [given = wiring.options.cull.references] {
    return reference::rememberRecent(given.framesPerSecond);
  };
  return withReferences(wiring, exact, {ReferenceKind::kLabels, start});
}

remote::Served<BackEnd> withHistogram(const Wiring& wiring, MakeCuller exact) {
  const auto start = [given = wiring.options.cull.references] {
    return reference::rememberFiltered(given.filterViews, given.thresholdPixels);
  };
  return withReferences(wiring, exact, {ReferenceKind::kLabels, start});
}

std::unique_ptr<Culler> nearCuller(const Wiring& wiring);

/// A way to cull, and the back end that is made around it.
struct Mode {
  std::string_view name;
  MakeCuller culler;
  remote::Served<BackEnd> (*backEnd)(const Wiring&, MakeCuller) = plainly;
};

constexpr std::array kModes{
    Mode{"none", [](const Wiring&) { return createNullCuller(); }},
    Mode{"frustum", [](const Wiring&) { return createFrustumCuller(); }},
    Mode{"hzb", [](const Wiring& w) { return gl::createHzbCuller(w.host(), w.options.cull.hzb); }},
    Mode{"cpu", cpuCuller, withoutGl},
    Mode{"gpu", exactHzb, onDevice},
    Mode{"switch", [](const Wiring& w) { return switching::createSwitchCuller(w.host(), w.options.cull.faintPixels); }},
    Mode{"hom", [](const Wiring& w) { return hom::createHomCuller(w.host(), w.options.cull.hom); },
         withCells<cells::CellWalk::Use::kOccludersOnly>},
    Mode{"cells", nearCuller, withCells<cells::CellWalk::Use::kWholeCells>},
    Mode{"ids", exactHzb, withIds},
    Mode{"histogram", exactHzb, withHistogram},
};

const Mode& modeNamed(std::string_view name) {
  const auto* mode = std::ranges::find(kModes, name, &Mode::name);
  if (mode == kModes.end()) throw std::invalid_argument("no way of culling is called " + std::string(name));
  return *mode;
}

/// A card is tried once in a process, with the first store that it is to draw.
ChosenMode bestModeOnce(const Wiring& wiring) {
  static std::mutex mutex;
  static std::map<std::string, ChosenMode> tried;
  const std::scoped_lock lock(mutex);
  const std::string card = wiring.device.name();
  if (!tried.contains(card)) tried.emplace(card, bestModeOn(wiring.device.context(), wiring.model.store));
  return tried.at(card);
}

/// A software driver is far slower than our own rasteriser, so there "auto" is `cpu`. A graphics card gets `forCard`,
/// or if there is none, the best that it can draw.
ChosenMode resolved(std::string_view name, std::optional<std::string_view> forCard, const Wiring& wiring) {
  if (name != "auto") return {name};
  if (!wiring.device.hasCard()) return {"cpu"};
  return forCard ? ChosenMode{*forCard} : bestModeOnce(wiring);
}

std::unique_ptr<Culler> nearCuller(const Wiring& wiring) {
  return modeNamed(resolved(wiring.options.cull.near, "hom", wiring).mode).culler(wiring);
}

WiredMode culledByServers(const Wiring& wiring, std::size_t servers) {
  const CullOptions& cull = wiring.options.cull;
  const wire::Hello hello{.geometryHash = wiring.model.store.geometryHash(),
                          .method = remote::methodOf(cull.mode),
                          .faintPixels = cull.faintPixels};
  remote::Served<Culler> culler = remote::createRemoteCuller(hello, wiring.options.remote, servers, wiring.host());
  return {remote::modeOf(hello.method),
          {createCulledBackEnd(std::move(culler.user), wiring.device.screen()), culler.servers}};
}

}  // namespace

std::vector<std::string_view> cullModeNames() {
  std::vector<std::string_view> names{"auto"};
  for (const Mode& mode : kModes) names.push_back(mode.name);
  return names;
}

std::size_t serversFor(const CullOptions& cull, std::size_t given) {
  if (cull.usesReferences()) return std::min<std::size_t>(given, kMostReferencePipes);
  if (cull.mode == "auto") return std::min<std::size_t>(given, 2);
  const wire::Method method = remote::methodOf(cull.mode);
  const std::size_t needed = method == wire::Method::kSwitch ? 2 : method == wire::Method::kAny ? 0 : 1;
  return given >= needed ? needed : 0;
}

WiredMode wireMode(const Wiring& wiring) {
  const CullOptions& cull = wiring.options.cull;
  const std::size_t servers = serversFor(cull, wiring.options.remote.servers.size());
  if (servers > 0 && !cull.usesReferences()) return culledByServers(wiring, servers);
  if (cull.reproject && !cull.usesLabels()) {
    const Mode& mode = modeNamed(resolved(cull.mode, "hzb", wiring).mode);
    return {mode.name, withReferences(wiring, mode.culler, {ReferenceKind::kPicture, reference::rememberNearest})};
  }
  const ChosenMode chosen = resolved(cull.mode, std::nullopt, wiring);
  const Mode& mode = modeNamed(chosen.mode);
  return {mode.name, mode.backEnd(wiring, mode.culler), chosen.warning};
}

}  // namespace gangway::render
