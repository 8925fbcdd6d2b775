// Occlusion is estimated from taps on a spiral, after McGuire, Mara and Luebke, "Scalable Ambient Obscurance", 2012.
// Its reach is a share of the picture, so it suits a gearbox as it does a site. The passes take turns along one spiral.
// librender/raster/polisher.cpp does the same without GL.
#include "constants.glsl"

layout(binding = 0) uniform sampler2D colours;
layout(binding = 1) uniform sampler2D depths;
layout(location = 0) uniform vec2 middle;
layout(location = 1) uniform float focalPixels;
layout(location = 2) uniform bool orthographic;
layout(location = 3) uniform int pass;
layout(location = 4) uniform int linePixels;
layout(location = 5) uniform int passes;
layout(location = 6) uniform bool edges;
layout(location = 7) uniform bool occluded;
out vec4 colour;

const int kTaps = 5;
const float kReach = 0.06;
const float kGoldenAngle = 2.39996323;

float metresPerPixel(float depth) { return (orthographic ? 1.0 : depth) / focalPixels; }

// From the eye, along the view's axes. The background is taken to be far behind `depth`.
vec3 pointAt(ivec2 pixel, float depth) {
  float stored = texelFetch(depths, pixel, 0).r;
  float z = stored > 0 ? kNear * (1 + kTopRankBias * texelFetch(colours, pixel, 0).a) / stored
                       : depth + 1e4 * metresPerPixel(depth);
  return vec3((vec2(pixel) + 0.5 - middle) * metresPerPixel(z), z);
}

// From `here`, the point at `pixel`, to the one so many pixels aside, or at the picture's border if that comes first.
vec3 stepFrom(ivec2 pixel, vec3 here, ivec2 aside) {
  ivec2 inside = clamp(pixel + aside, ivec2(0), textureSize(depths, 0) - 1);
  // Where a card fuses multiplying and adding, a point less the same point is not zero.
  return inside == pixel ? vec3(0) : pointAt(inside, here.z) - here;
}

// From 0 to 1, as the surface bends between two steps across the picture. An outline belongs to its nearer side.
float bend(vec3 before, vec3 after, float jump) {
  if (dot(before, before) == 0 || dot(after, after) == 0) return 0.0;
  if (max(before.z, -after.z) > jump + 3 * min(abs(before.z), abs(after.z))) return 0.0;
  return 1 - smoothstep(0.6, 0.92, dot(normalize(before), normalize(after)));
}

float occlusion(ivec2 pixel, vec3 here, vec3 normal) {
  float reachPixels = kReach * float(textureSize(depths, 0).y);
  float reach = reachPixels * metresPerPixel(here.z);
  float turn = 6.2831853 * fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
  float sum = 0;
  for (int tap = 0; tap < kTaps; ++tap) {
    float index = float(tap * passes + pass);
    float share = (index + 0.5) / float(kTaps * passes);
    float angle = turn + index * kGoldenAngle;
    vec2 aside = vec2(cos(angle), sin(angle)) * (1.5 + share * sqrt(share) * reachPixels);
    vec3 to = stepFrom(pixel, here, ivec2(round(aside)));
    float distance = max(length(to), 1e-4 * reach);
    sum += max(dot(to, normal) / distance - 0.1, 0.0) * (1 - smoothstep(reach, 3 * reach, distance));
  }
  return sum / kTaps;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  colour = vec4(texelFetch(colours, pixel, 0).rgb, 1);
  if (!(edges || occluded) || texelFetch(depths, pixel, 0).r == 0) return;
  vec3 here = pointAt(pixel, 0.0);
  vec3 left = -stepFrom(pixel, here, ivec2(-linePixels, 0));
  vec3 right = stepFrom(pixel, here, ivec2(linePixels, 0));
  vec3 down = -stepFrom(pixel, here, ivec2(0, -linePixels));
  vec3 up = stepFrom(pixel, here, ivec2(0, linePixels));
  if (edges) {
    float jump = 4 * linePixels * metresPerPixel(here.z);
    colour.rgb *= 1 - 0.4 * max(bend(left, right, jump), bend(down, up, jump));
  }
  if (occluded) {
    // Of each two steps, the one that stays on the surface. At the picture's border one has no length.
    vec3 across = right.x == 0 || (left.x != 0 && abs(left.z) < abs(right.z)) ? left : right;
    vec3 along = up.y == 0 || (down.y != 0 && abs(down.z) < abs(up.z)) ? down : up;
    vec3 normal = cross(along / metresPerPixel(here.z), across / metresPerPixel(here.z));
    if (dot(normal, normal) > 0) colour.rgb *= 1 - min(1.25 * occlusion(pixel, here, normalize(normal)), 0.7);
  }
}
