in vec4 frontColour;
in vec3 backColour;
in float depthOverNear;
out vec4 colour;

// Depth is the near plane's distance over a point's, as in librender/gl. WebGL's own would lose the digits that depth
// ranks need, on its way from clip space.
void main() {
  if (depthOverNear < 1.0) discard;
  gl_FragDepth = 1.0 / depthOverNear;
  colour = vec4(gl_FrontFacing ? frontColour.rgb : backColour, frontColour.a);
}
