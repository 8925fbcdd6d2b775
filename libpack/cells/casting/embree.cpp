#include "libpack/cells/casting/embree.h"

#include <fmt/core.h>
#include <tbb/task_arena.h>
#include <new>
#include <stdexcept>

namespace gangway::packing {
namespace {

void throwIfFailed(RTCDevice device) {
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error == RTC_ERROR_NONE) return;
  throw std::runtime_error(
      fmt::format("the ray caster failed with Embree's error {}; try another machine", static_cast<int>(error)));
}

}  // namespace

EmbreeDevice createEmbreeDevice() {
  // Huge pages would round each small scene's memory up.
  EmbreeDevice device(rtcNewDevice("hugepages=0"));
  throwIfFailed(device.get());
  return device;
}

EmbreeScene sceneOf(RTCDevice device, RTCGeometry geometry) {
  EmbreeScene scene(rtcNewScene(device));
  rtcSetSceneFlags(scene.get(), RTC_SCENE_FLAG_ROBUST);
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(scene.get(), geometry);
  rtcReleaseGeometry(geometry);
  // While it waits, this thread must not take up a task of ours, since it may be in the middle of a ray.
  tbb::this_task_arena::isolate([&] { rtcCommitScene(scene.get()); });
  throwIfFailed(device);
  return scene;
}

}  // namespace gangway::packing
