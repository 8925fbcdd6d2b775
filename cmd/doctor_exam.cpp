#include "cmd/doctor_exam.h"

#include <fmt/format.h>

#include <cmath>

#include "demo/test_yard.h"
#include "libbase/scratch_folder.h"
#include "libpack/assemble/pack_feeds.h"
#include "libquery/parts/review_request.h"

namespace gangway::cmd {
namespace {

constexpr int kWalkFrames = 16;

void feedYard(packing::Sink& sink) {
  const demo::Source yard = demo::testYard();
  for (const demo::Source::Entry& entry : yard.entries) {
    if (!entry.shape) continue;
    const packing::EntryId part = sink.addEntry({.name = entry.name});
    for (const auto& [colour, solid] : yard.shapes[*entry.shape].solids) {
      sink.addMesh(part, {{solid.positions.begin(), solid.positions.end()}, solid.normals, solid.indices, {}, colour},
                   entry.placement);
    }
  }
}

/// The store stays open once its folder is gone.
Store packedYard() {
  const ScratchFolder folder;
  const std::filesystem::path file = folder / "yard.gway";
  packing::packFeeds({{"yard", feedYard}}, file, {.clusterTriangles = 512});
  return Store(file);
}

std::vector<render::View> stillsOf(const Store& store, glm::ivec2 sizePixels) {
  std::vector<render::View> stills;
  const auto add = [&](double share, const query::ReviewRequest& request) -> render::View& {
    return stills.emplace_back(render::View{demo::roundTestYard(share), sizePixels, 1,
                                            std::make_shared<query::Review>(query::reviewOf(store, request))});
  };
  add(0, {});
  add(0.3, {.hide = {"Wall 1"}, .ghost = {"Tank*", "Wall*"}});
  add(0.1, {.sections = {{0, 0, 1, 1.55}, {1, 0, 0, 5}}});
  add(0.6, {.sections = {{0, 0, 1, 2}}}).camera.orthoHeightMetres = 20;
  add(0.8, {}).polish = {.ambientOcclusion = true, .edges = true};
  return stills;
}

std::vector<render::View> walkOf(glm::ivec2 sizePixels) {
  std::vector<render::View> walk(kWalkFrames, {.sizePixels = sizePixels});
  for (int i = 0; i < kWalkFrames; ++i) walk[i].camera = demo::roundTestYard(0.25 * i / kWalkFrames);
  return walk;
}

}  // namespace

YardExam::YardExam(glm::ivec2 sizePixels)
    : store_(packedYard()),
      exam_(store_, stillsOf(store_, sizePixels), walkOf(sizePixels), render::RenderOptions{}.memoryBytes) {}

render::Trial YardExam::sit(std::string_view mode, render::gl::GlContext* context) const {
  render::Trial trial = exam_.sit(mode, context);
  const Camera camera = demo::roundTestYard(0);
  const DepthImage& depth = exam_.wanted(0).depth;
  const double metres = glm::distance(camera.eye, camera.target);
  const double found = depth.at(depth.size.x / 2, depth.size.y / 2);
  // That pixel's centre is a little off the axis, and the lid slants away.
  if (mode == "cpu" && std::abs(found - metres) > 4 * heightAtDepth(camera, metres) / depth.size.y)
    trial.fault = fmt::format("it shows a surface at {:.2f} m, which is at {:.2f} m", found, metres);
  return trial;
}

}  // namespace gangway::cmd
