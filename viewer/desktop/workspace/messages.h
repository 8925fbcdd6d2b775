#pragma once

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "librender/renderer.h"

namespace gangway::viewer::desktop {

/// What the viewer has to say: a notice that passes, and warnings that last as long as their cause.
class Messages {
 public:
  using Tell = std::function<void(const std::string&)>;

  /// `tell` takes each notice but a hint, and each warning once.
  explicit Messages(Tell tell) : tell_(std::move(tell)) {}

  void hint(const std::string& text, double nowSeconds);
  void notify(const std::string& text, double nowSeconds);
  /// A notice that stays until it is replaced or dismissed.
  void complain(const std::string& text);
  void dismiss();
  [[nodiscard]] bool complaining() const { return !notice_.empty() && !expirySeconds_; }
  /// Drops the notice if its time is up. True if it did.
  bool expire(double nowSeconds);
  [[nodiscard]] std::optional<double> expirySeconds() const { return expirySeconds_; }
  [[nodiscard]] const std::string& notice() const { return notice_; }

  /// What the user may want to do, shown for as long as it holds. Empty takes it away. It is told when it is made.
  void offer(const std::string& text);
  [[nodiscard]] const std::string& offered() const { return offered_; }

  /// Sets the warnings from the latest frame, and all the damage found so far.
  void observe(const render::FrameReport& frame, const render::MemoryUse& memory,
               const std::vector<std::string>& damage);
  [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  void tellOnce(const std::string& text);

  Tell tell_;
  std::string notice_;
  std::string offered_;
  std::optional<double> expirySeconds_;
  std::vector<std::string> warnings_;
  std::set<std::string> told_;
};

}  // namespace gangway::viewer::desktop
