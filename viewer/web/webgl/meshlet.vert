// One instance is one meshlet. A strand has four corners, and a triangle three of its own.
layout(location = 0) in uint corner;
layout(location = 1) in uvec4 firsts;
layout(location = 2) in uvec4 shown;
layout(location = 3) in vec3 offset;
layout(location = 4) in vec3 turnX;
layout(location = 5) in vec3 turnY;
layout(location = 6) in vec3 turnZ;
layout(location = 7) in vec3 shift;
uniform usampler2D ring;
uniform usampler2D palettes;
uniform vec4 clipScale;
uniform vec3 eye;
uniform mat3 toScreen;
uniform bool orthographic;
out vec4 frontColour;
out vec3 backColour;
out float depthOverNear;
invariant gl_Position;

ivec2 texelAt(uint index) { return ivec2(index % kRowTexels, index / kRowTexels); }

uint wordOf(uvec4 words, uint index) {
  return index < 2u ? (index == 0u ? words.x : words.y) : index == 2u ? words.z : words.w;
}

void main() {
#ifdef STRANDS
  uint triangle = corner / 4u * 2u;
#else
  uint triangle = corner / 3u;
#endif
  if ((wordOf(shown, triangle / 32u) >> (triangle % 32u) & 1u) == 0u) {
    gl_Position = vec4(2, 2, 2, 1);
    frontColour = vec4(0);
    backColour = vec3(0);
    depthOverNear = 0.0;
    return;
  }
#ifdef STRANDS
  // They are halved, so both corners of an end have one vertex.
  uvec4 vertex = texelFetch(ring, texelAt(firsts.x + corner / 2u), 0);
  vertex.w = vertex.w & 0xFFFFFEFEu | corner & 1u | (corner & 2u) << 7;
#else
  uint corners = wordOf(texelFetch(ring, texelAt(firsts.y + triangle / 4u), 0), triangle % 4u);
  uvec4 vertex = texelFetch(ring, texelAt(firsts.x + (corners >> (corner % 3u * 8u) & 255u)), 0);
#endif
  uvec2 finish = texelFetch(palettes, texelAt(firsts.z + (vertex.w >> 16)), 0).xy;
  vec4 colour = vec4(uvec4(finish.x) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
  vec2 packedNormal = vec2((uvec2(vertex.w, vertex.w >> 8) ^ 128u) & 255u) - 128.0;

  mat3 turn = mat3(turnX, turnY, turnZ);
  vec3 fromEye = turn * (uintBitsToFloat(vertex.xyz) + offset) + shift - eye;
#ifdef STRANDS
  vec3 aside = vec3(0);
  vec3 normal;
  faceEye(aside, normal, packedNormal, finish.y >> 8, (orthographic ? vec3(0, 0, 1) * toScreen : fromEye) * turn);
  fromEye += turn * aside;
  const float kBackSign = 1.0;
#else
  vec3 normal = directionOf(packedNormal);
  const float kBackSign = -1.0;
#endif

  // Clip space's z serves only to cut at the near plane.
  vec3 screen = toScreen * fromEye;
  gl_Position = vec4(screen.xy * clipScale.xy, orthographic ? vec2(0, 1) : vec2(-kNear, screen.z));
  depthOverNear = screen.z / (clipScale.z + clipScale.w * colour.a);
  normal = turn * normal;
  float roughness = float(finish.y & 255u) / 256.0;
  frontColour = vec4(lit(colour.rgb, roughness, normal), colour.a);
  backColour = lit(colour.rgb, roughness, kBackSign * normal);
}
