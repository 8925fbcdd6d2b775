#include "librender/frame/polish_schedule.h"

#include <algorithm>
#include <array>

namespace gangway::render::inline frame {
namespace {

/// In ninths of a pixel: one in each row and column, balanced about the centre, and the centre last.
constexpr std::array<std::array<int, 2>, 9> kShifts{
    {{1, 3}, {-1, -3}, {3, -1}, {-3, 1}, {-2, 4}, {2, -4}, {4, 2}, {-4, -2}, {0, 0}}};
constexpr int kPasses = kShifts.size();

}  // namespace

int passesOf(const Polish& polish) {
  if (polish.antialiasing || polish.ambientOcclusion) return kPasses;
  return polish.edges ? 1 : 0;
}

View passOf(View view, int pass) {
  view.polishPass = pass;
  if (view.polish.antialiasing && pass >= 1 && pass <= kPasses) {
    view.shiftPixels += glm::vec2(kShifts[pass - 1][0], kShifts[pass - 1][1]) / 9.0F;
  }
  return view;
}

int PolishSchedule::next(const View& view) {
  if (view != last_) {
    last_ = view;
    settled_ = false;
    pass_ = 0;
  }
  if (!settled_ || !view.polish.any()) return 0;
  pass_ = std::min(pass_, passesOf(view.polish)) + 1;
  return pass_;
}

bool PolishSchedule::noteDrawn(const View& view, int pass, bool finished) {
  if (finished && view == last_) settled_ = true;
  return pass < passesOf(view.polish);
}

}  // namespace gangway::render::inline frame
