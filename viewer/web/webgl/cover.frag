uniform sampler2D depths;
out vec4 colour;

#ifdef FARTHEST
// The farthest depth of each square, as its four bytes, which every device reads back quickly.
uniform ivec2 origin;
uniform int side;

void main() {
  ivec2 first = origin + ivec2(gl_FragCoord.xy) * side;
  ivec2 end = min(first + side, textureSize(depths, 0));
  float farthest = 1.0;
  for (int y = first.y; y < end.y; ++y) {
    for (int x = first.x; x < end.x; ++x) farthest = min(farthest, texelFetch(depths, ivec2(x, y), 0).x);
  }
  colour = vec4(uvec4(floatBitsToUint(farthest)) >> uvec4(0, 8, 16, 24) & 255u) / 255.0;
}
#else
// The finished picture. The veil is laid over it as `underVeil` of librender/raster/shade.cpp does.
uniform sampler2D colours;
uniform sampler2D veil;
uniform bool veiled;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  colour = vec4(texelFetch(colours, pixel, 0).rgb, 1);
  if (!veiled) return;
  vec4 sum = texelFetch(veil, pixel, 0);
  float most = texelFetch(depths, pixel, 0).x > 0.0 ? kMostVeilOverSurface : kMostVeilOverBackground;
  sum /= 1.0 + (1.0 / most - 1.0) * sum.a;
  colour.rgb = sum.rgb + colour.rgb * (1.0 - sum.a);
}
#endif
