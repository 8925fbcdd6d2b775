#include "libbase/polygon/sweep.h"

#include <GL/glu.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <deque>
#include <memory>
#include <new>

namespace gangway {
namespace {

/// What GLU's callbacks share.
struct Sweep {
  std::vector<glm::dvec2>& points;
  SweepRule rule;
  /// n corners can cross n² times, which would take hours.
  std::size_t crossingsLeft = points.size() + 1000;
  /// GLU knows a point by the address of its number.
  std::deque<std::uint32_t> numbers;
  std::vector<std::uint32_t> triangles;
  std::jmp_buf giveUp{};
};

void onVertex(const std::uint32_t* number, Sweep* sweep) { sweep->triangles.push_back(*number); }

void onCrossing(const GLdouble* at, void** around, const GLfloat* weights, void** chosen, Sweep* sweep) {
  if (sweep->rule.cornersOnly) {
    if (sweep->crossingsLeft-- == 0) std::longjmp(sweep->giveUp, 1);
    *chosen = around[std::max_element(weights, weights + 4) - weights];
  } else {
    *chosen = &sweep->numbers.emplace_back(sweep->points.size());
    sweep->points.emplace_back(at[0], at[1]);
  }
}

/// With this callback set, GLU gives separate triangles rather than strips and fans.
void onEdgeFlag(GLboolean /*isRim*/) {}

/// False if it gave up. GLU offers no way to stop but the one that it uses itself, a long jump. That leaks its
/// working memory.
bool runSweep(GLUtesselator* glu, Sweep& sweep, std::span<const std::size_t> loopEnds) {
  if (setjmp(sweep.giveUp) != 0) return false;
  gluTessBeginPolygon(glu, &sweep);
  for (const std::size_t end : loopEnds) {
    gluTessBeginContour(glu);
    for (std::size_t i = sweep.numbers.size(); i < end; ++i) {
      std::array<GLdouble, 3> point{sweep.points[i].x, sweep.points[i].y, 0};
      gluTessVertex(glu, point.data(), &sweep.numbers.emplace_back(i));
    }
    gluTessEndContour(glu);
  }
  gluTessEndPolygon(glu);
  return true;
}

}  // namespace

std::optional<std::vector<std::uint32_t>> sweepLoops(std::vector<glm::dvec2>& points,
                                                     std::span<const std::size_t> loopEnds, SweepRule rule) {
  const std::unique_ptr<GLUtesselator, void (*)(GLUtesselator*)> glu(gluNewTess(), gluDeleteTess);
  if (!glu) throw std::bad_alloc();
  gluTessCallback(glu.get(), GLU_TESS_VERTEX_DATA, reinterpret_cast<_GLUfuncptr>(onVertex));
  gluTessCallback(glu.get(), GLU_TESS_COMBINE_DATA, reinterpret_cast<_GLUfuncptr>(onCrossing));
  gluTessCallback(glu.get(), GLU_TESS_EDGE_FLAG, reinterpret_cast<_GLUfuncptr>(onEdgeFlag));
  gluTessProperty(glu.get(), GLU_TESS_WINDING_RULE, rule.odd ? GLU_TESS_WINDING_ODD : GLU_TESS_WINDING_POSITIVE);
  gluTessNormal(glu.get(), 0, 0, 1);
  Sweep sweep{.points = points, .rule = rule};
  if (!runSweep(glu.get(), sweep, loopEnds)) return std::nullopt;
  sweep.triangles.resize(sweep.triangles.size() / 3 * 3);
  return std::move(sweep.triangles);
}

}  // namespace gangway
