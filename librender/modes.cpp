#include "librender/modes.h"

#include <algorithm>

#include "librender/frame/frustum.h"
#include "librender/gl/hzb/hzb.h"
#include "librender/gl/objects.h"
#include "librender/methods/hom/hom.h"
#include "librender/methods/switch/switch.h"
#include "librender/raster/cpu.h"

namespace gangway {

std::string glDeviceName() { return reinterpret_cast<const char*>(glGetString(GL_RENDERER)); }

// A software driver shares the cores and pays dearly for each triangle, so it is worth finding the exact few that are
// seen. A graphics card draws occluders faster than the cores could.
CullMode resolve(CullMode mode) {
  if (mode != CullMode::kAuto) return mode;
  const std::string device = glDeviceName();
  const auto isDevice = [&](const char* name) { return device.find(name) != std::string::npos; };
  return std::ranges::any_of(std::array{"llvmpipe", "softpipe", "SWR", "SwiftShader"}, isDevice) ? CullMode::kCpu
                                                                                                 : CullMode::kHzb;
}

CullMode nearModeOf(const CullOptions& options) {
  const CullMode mode = resolve(options.near);
  return options.near == CullMode::kAuto && mode != CullMode::kCpu ? CullMode::kHom : mode;
}

std::unique_ptr<Culler> createCuller(const CullOptions& options, GlContext& context, const Shading& shading) {
  if (options.mode == CullMode::kNone) return createNullCuller();
  if (options.mode == CullMode::kFrustum) return createFrustumCuller();
  if (options.mode == CullMode::kHzb) return createHzbCuller(context, options.hzb);
  if (options.mode == CullMode::kHom) return createHomCuller(context, options.hom);
  if (options.mode == CullMode::kSwitch) return createSwitchCuller(context, options.faintPixels);
  return createCpuCuller(shading);
}

}  // namespace gangway
