#include "librender/gl/draw/lit_source.h"

#include <fmt/core.h>

#include "formats/store/lighting.h"

namespace gangway::render::gl {

std::string litSource() {
  // The halves that are taken off stand for rounding down.
  return fmt::format(R"(
    vec3 lit(vec3 colour, float roughness, vec3 normal) {{
      float direct = {} + {} * normal.z + max(dot(normal, vec3({}, {}, {})), 0) + max(dot(normal, vec3({}, {}, {})), 0);
      float light = mix(min(direct - 0.5 / 256, 255.0 / 256), {} / 256.0, roughness);
      return (colour * (15.0 / 16) + 270.0 / 16 / 255) * light - 0.5 / 255;
    }}
  )",
                     kAmbientLight, kSkyLight, kKeyLight.x, kKeyLight.y, kKeyLight.z, kFillLight.x, kFillLight.y,
                     kFillLight.z, kMeanLight);
}

}  // namespace gangway::render::gl
