#pragma once

namespace gangway::render::gl {

/// GLSL for `vec3 directionOf(vec2 packedNormal)`, of unit length, and for `void faceEye(inout vec3 position, out vec3
/// normal, vec2 corner, uint section, vec3 sight)`, which is `facingEye` of formats/store/strand.h.
[[nodiscard]] const char* strandSource();

}  // namespace gangway::render::gl
