#pragma once

#include <memory>
#include <optional>

#include "viewer/desktop/handover.h"
#include "viewer/desktop/open/opener.h"
#include "viewer/desktop/open/store_watch.h"
#include "viewer/desktop/viewer.h"

namespace gangway::viewer::desktop {

class Workspace;

/// Sees a model through the replacing of its store: it offers the new one, and carries the user's work over to it.
class Reloader {
 public:
  /// Makes a workspace, or throws.
  using Make = std::function<std::unique_ptr<Workspace>(const Opener::Opened&, const Opening&)>;

  /// `workspace` has just been made of these, and must outlive this unless `advance` replaces it.
  Reloader(Workspace& workspace, const Opener::Opened& opened, const Opening& opening, std::function<void()> wake);

  /// What to open for the model as it is now.
  [[nodiscard]] const OpenRequest& request() const { return request_; }
  /// True, once, when the model should be opened again unasked: its parts could not be read, and now they can.
  [[nodiscard]] bool takeRecovery();
  /// Begins the change to what `request` opened.
  void begin(Opener::Opened opened);
  /// Call it after each step of the workspace. Returns its successor once there is one, which it follows from then on.
  /// If `make` throws, so does this, and the workspace stays.
  [[nodiscard]] std::unique_ptr<Workspace> advance(const Make& make);

 private:
  void follow(Workspace& workspace);
  [[nodiscard]] Opening sequel() const;

  Workspace* workspace_ = nullptr;
  OpenRequest request_;
  Opening opening_;
  std::function<void()> wake_;
  std::optional<StoreWatch> watch_;
  std::optional<Opener::Opened> incoming_;
  /// From `begin` until the review has arrived, which may be several stores later.
  std::optional<Handover> handover_;
  bool given_ = false;
  int recoveries_ = 0;
};

}  // namespace gangway::viewer::desktop
