#include "libpack/import/mesh/common/triangulate.h"

#include <GL/glu.h>

#include <algorithm>
#include <cmath>
#include <csetjmp>
#include <glm/geometric.hpp>
#include <memory>
#include <new>

#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing {
namespace {

/// Twice the polygon's area, along its normal. Measured from a corner, it keeps its precision far from the origin.
glm::dvec3 areaVector(std::span<const glm::dvec3> corners) {
  glm::dvec3 sum{};
  for (std::size_t i = 2; i < corners.size(); ++i) {
    sum += glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]);
  }
  return sum;
}

/// A fan covers a polygon exactly when none of its triangles is turned over.
bool fanFits(std::span<const glm::dvec3> corners, const glm::dvec3& normal) {
  for (std::size_t i = 2; i < corners.size(); ++i) {
    if (glm::dot(glm::cross(corners[i - 1] - corners[0], corners[i] - corners[0]), normal) < 0) return false;
  }
  return true;
}

void addFan(std::uint32_t hub, std::uint32_t count, std::vector<std::uint32_t>& triangles) {
  for (std::uint32_t i = 2; i < count; ++i) {
    triangles.push_back(hub);
    triangles.push_back(hub + i - 1 < count ? hub + i - 1 : hub + i - 1 - count);
    triangles.push_back(hub + i < count ? hub + i : hub + i - count);
  }
}

/// What GLU's callbacks share. A vertex is known by its address in `points`.
struct Sweep {
  std::vector<glm::dvec3> points;
  std::vector<std::uint32_t>& triangles;
  /// n corners can cross n² times, which would take hours.
  std::size_t crossingsLeft = 0;
  std::jmp_buf giveUp{};
};

void onVertex(const glm::dvec3* point, Sweep* sweep) { sweep->triangles.push_back(point - sweep->points.data()); }

/// Where edges meet or cross, the nearest corner stands in, since only corners have colours and normals.
void onCombine(const GLdouble* /*position*/, void** around, const GLfloat* weights, void** chosen, Sweep* sweep) {
  if (sweep->crossingsLeft-- == 0) std::longjmp(sweep->giveUp, 1);
  *chosen = around[std::max_element(weights, weights + 4) - weights];
}

/// With this callback set, GLU gives separate triangles rather than strips and fans.
void onEdgeFlag(GLboolean /*isRim*/) {}

/// False if it gave up. GLU offers no way to stop but the one that it uses itself, a long jump. That leaks its
/// working memory, once, since the source then fails.
bool runSweep(GLUtesselator* tessellator, Sweep& sweep) {
  if (setjmp(sweep.giveUp) != 0) return false;
  gluTessBeginPolygon(tessellator, &sweep);
  gluTessBeginContour(tessellator);
  for (glm::dvec3& point : sweep.points) gluTessVertex(tessellator, &point.x, &point);
  gluTessEndContour(tessellator);
  gluTessEndPolygon(tessellator);
  return true;
}

void tessellate(std::span<const glm::dvec3> corners, const glm::dvec3& normal, std::vector<std::uint32_t>& triangles) {
  constexpr std::size_t kSpareCrossings = 1000;
  Sweep sweep{.triangles = triangles, .crossingsLeft = corners.size() + kSpareCrossings};
  for (const glm::dvec3& corner : corners) sweep.points.push_back(corner - corners[0]);

  const std::unique_ptr<GLUtesselator, void (*)(GLUtesselator*)> tessellator(gluNewTess(), gluDeleteTess);
  if (!tessellator) throw std::bad_alloc();
  gluTessCallback(tessellator.get(), GLU_TESS_VERTEX_DATA, reinterpret_cast<_GLUfuncptr>(onVertex));
  gluTessCallback(tessellator.get(), GLU_TESS_COMBINE_DATA, reinterpret_cast<_GLUfuncptr>(onCombine));
  gluTessCallback(tessellator.get(), GLU_TESS_EDGE_FLAG, reinterpret_cast<_GLUfuncptr>(onEdgeFlag));
  gluTessNormal(tessellator.get(), normal.x, normal.y, normal.z);
  if (!runSweep(tessellator.get(), sweep)) throw BadContent("a polygon crosses itself too often to be a surface");
}

}  // namespace

void triangulate(std::span<const glm::dvec3> corners, std::vector<std::uint32_t>& triangles) {
  triangles.clear();
  const auto count = static_cast<std::uint32_t>(corners.size());
  const glm::dvec3 normal = areaVector(corners);
  if (!std::isfinite(glm::dot(normal, normal)) || fanFits(corners, normal)) return addFan(0, count, triangles);
  // A quadrilateral has only one other way to be split.
  if (count == 4) return addFan(1, count, triangles);
  tessellate(corners, normal, triangles);
  if (triangles.empty()) addFan(0, count, triangles);
}

}  // namespace gangway::packing
