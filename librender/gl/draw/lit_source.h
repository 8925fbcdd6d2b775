#pragma once

#include <string>

namespace gangway::render::gl {

/// GLSL for `vec3 lit(vec3 colour, float roughness, vec3 normal)`: Shading::lit, with all channels from 0 to 1.
[[nodiscard]] std::string litSource();

}  // namespace gangway::render::gl
