#include "librender/draw/display.h"

namespace gangway {

std::uint64_t Display::draw(const VisibleSet& set, const Lens& lens) {
  canvas_.begin(lens.sizePixels);
  std::uint64_t triangles = pool_.paint(*set.cut, lens, set.opaque, false);
  for (const ScreenMesh& mesh : set.opaqueMeshes) triangles += screen_.paint(mesh, lens.sizePixels, false);
  Canvas::beginTransparent();
  triangles += pool_.paint(*set.cut, lens, set.transparent, true);
  for (const ScreenMesh& mesh : set.transparentMeshes) triangles += screen_.paint(mesh, lens.sizePixels, true);
  glFinish();
  checkGl();
  return triangles;
}

void Display::drawFloor(glm::ivec2 sizePixels) {
  const glm::vec2 half = glm::vec2(sizePixels) / 2.0F;
  // The corners differ in depth and colour, so that the driver can take no shortcut.
  const ScreenMesh wall{{{glm::vec3(-half.x, -half.y, 1), {0, 0, 0}},
                         {glm::vec3(half.x, -half.y, 1) * 2.0F, {255, 0, 0}},
                         {glm::vec3(half.x, half.y, 1) * 2.0F, {0, 255, 0}},
                         {glm::vec3(-half.x, half.y, 1), {0, 0, 255}}},
                        {0, 1, 2, 0, 2, 3},
                        {{{{0, 0}, sizePixels - 1}, 6}}};
  canvas_.begin(sizePixels);
  screen_.paint(wall, sizePixels, false);
  glFinish();
}

}  // namespace gangway
