#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "libbase/stopwatch.h"
#include "librender/frame/paged_tree.h"
#include "librender/gl/draw/device.h"
#include "librender/methods/remote/servers.h"
#include "librender/render_options.h"

namespace gangway::render {

/// What a back end may be made from. All of it must outlive the back end, but for the options.
struct Wiring {
  ModelAccess model;
  gl::Device& device;
  const PausableClock& clock;
  const RenderOptions& options;

  [[nodiscard]] gl::PipeHost host() const { return {device.context(), model.executor}; }
};

struct WiredMode {
  /// "auto" only if servers choose it.
  std::string_view name;
  remote::Served<BackEnd> backEnd;
  /// Why "auto" passed over a better one.
  std::optional<std::string> warning;
};

/// Throws std::runtime_error if the driver cannot run that mode.
[[nodiscard]] WiredMode wireMode(const Wiring& wiring);

}  // namespace gangway::render
