#pragma once

#include <functional>
#include <memory>

#include "viewer/desktop/open/open_request.h"
#include "viewer/desktop/panels/controls.h"

namespace gangway::viewer::desktop {

class Opener;
class Workspace;

/// Everything that the window shows but the model itself: it lays out the bars, panels and dialogs, and routes actions.
class Shell final : public Controls {
 public:
  /// What only the window's owner can do.
  struct Owner {
    std::function<void(const OpenRequest&)> open;
    /// Takes kQuit, kReload, kLarger and kSmaller.
    std::function<void(Action)> perform;
    /// Throws FileError if an export may not be written there.
    std::function<void(const std::filesystem::path&)> checkExport;
  };

  /// `opener` must outlive it.
  Shell(Opener& opener, Owner owner, bool panels);
  ~Shell();

  /// The workspace to show from now on, or null. `origin` is the file or folder that the user named.
  void attach(Workspace* workspace, const std::filesystem::path& origin);
  /// Declares one ImGui frame's widgets.
  void show();
  /// Tells of something that could not be opened.
  void fail(const std::string& message);

  /// Where the last layout left room for the model, from the window's top left.
  [[nodiscard]] glm::ivec2 pictureCorner() const;
  [[nodiscard]] glm::ivec2 picturePixels() const;
  /// Whether keys are meant for a field, a menu or a dialog.
  [[nodiscard]] bool takesKeys() const;
  /// Whether an action's key works now. Some work even in a field.
  [[nodiscard]] bool hears(Action action) const;

  void perform(Action action) override;
  [[nodiscard]] bool isPossible(Action action) const override;
  [[nodiscard]] bool isOn(Action action) const override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gangway::viewer::desktop
