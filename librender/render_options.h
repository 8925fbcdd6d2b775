#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "libbase/executor.h"
#include "librender/gl/device_choice.h"
#include "librender/gl/hzb/hzb_options.h"
#include "librender/methods/hom/hom_options.h"
#include "librender/methods/reference/reference_options.h"
#include "librender/methods/remote/remote_options.h"

namespace gangway::render {

struct CullOptions {
  /// One of `cullModeNames`.
  std::string_view mode = "auto";
  gl::HzbOptions hzb;
  /// With `switch` in motion, a node whose box shows at fewer pixels than this is not refined, whatever its error.
  std::uint32_t faintPixels = 0;
  /// In motion, draw the points of reference pictures. The mode then serves at rest. `ids` and `histogram` overrule it.
  bool reproject = false;
  reference::ReferenceOptions references;
  hom::HomOptions hom;
  /// With `cells`, the conservative mode that culls near geometry and ordinary frames. "auto" is `cpu` on a software
  /// driver, and otherwise `hom`.
  std::string_view near = "auto";

  [[nodiscard]] bool usesLabels() const { return mode == "ids" || mode == "histogram"; }
  [[nodiscard]] bool usesReferences() const { return usesLabels() || reproject; }
};

struct RenderOptions {
  CullOptions cull;
  /// For geometry, in main and graphics memory together.
  std::uint64_t memoryBytes = std::uint64_t{1} << 30;
  remote::RemoteOptions remote;
  /// Finds each frame's exact visibility, which takes longer than the frame.
  bool findExact = false;
  /// With this, a picture's left half is from the left eye and its right half from the right. The eyes look in
  /// parallel.
  std::optional<double> eyeDistanceMetres;
  /// Runs loads and further pipes. Without threads, only the modes that have no second pipe can run.
  Executor* executor = &threadExecutor();
  gl::DeviceChoice device;
  /// If the driver refuses a shader of the mode, "auto" draws in its place.
  bool fallsBack = true;
};

}  // namespace gangway::render
