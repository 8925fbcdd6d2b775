#pragma once

#include <deque>
#include <utility>

#include "viewer/session/marks/marks.h"

namespace gangway::viewer::inline session {

/// The marks, with undo and redo. Undoing leaves the selection as it is.
class MarkHistory {
 public:
  explicit MarkHistory(Marks first = {}) : marks_(std::move(first)) {}

  [[nodiscard]] const Marks& marks() const { return marks_; }
  [[nodiscard]] bool canUndo() const { return !past_.empty(); }
  [[nodiscard]] bool canRedo() const { return !future_.empty(); }

  /// A change of nothing, or of the selection alone, is no step. True if it was one.
  bool change(Marks marks) {
    marks_.selected = marks.selected;
    if (marks == marks_) return false;
    past_.push_back(std::exchange(marks_, std::move(marks)));
    if (past_.size() > kMostSteps) past_.pop_front();
    future_.clear();
    return true;
  }
  /// False if there is no such step.
  bool undo() { return step(past_, future_); }
  bool redo() { return step(future_, past_); }

 private:
  static constexpr std::size_t kMostSteps = 100;

  bool step(std::deque<Marks>& from, std::deque<Marks>& to) {
    if (from.empty()) return false;
    from.back().selected = marks_.selected;
    to.push_back(std::exchange(marks_, std::move(from.back())));
    from.pop_back();
    return true;
  }

  Marks marks_;
  std::deque<Marks> past_;
  std::deque<Marks> future_;
};

}  // namespace gangway::viewer::inline session
