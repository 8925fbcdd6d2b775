#pragma once

#include <memory>

#include "cmake/compat/embree.h"

namespace gangway::packing {

struct EmbreeReleaser {
  void operator()(RTCDevice device) const { rtcReleaseDevice(device); }
  void operator()(RTCScene scene) const { rtcReleaseScene(scene); }
};

using EmbreeDevice = std::unique_ptr<RTCDeviceTy, EmbreeReleaser>;
using EmbreeScene = std::unique_ptr<RTCSceneTy, EmbreeReleaser>;

/// Throws std::runtime_error if the processor is too old for it.
[[nodiscard]] EmbreeDevice createEmbreeDevice();

/// Builds a scene of the one `geometry`, which it takes over. Throws std::bad_alloc or std::runtime_error.
[[nodiscard]] EmbreeScene sceneOf(RTCDevice device, RTCGeometry geometry);

}  // namespace gangway::packing
