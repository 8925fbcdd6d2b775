#include <fmt/core.h>

#include "cmd/command.h"
#include "cmd/frame_arguments.h"
#include "cmd/print.h"
#include "cmd/values.h"
#include "formats/store.h"
#include "librender/viewer/viewer.h"

namespace gangway {
namespace {

class ViewCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"view", "Opens a store in a window. H shows the keys.", "gangway view plant.gway --fps 30"};
  }

  void declare(Arguments& arguments) override {
    frame_.declare(arguments);
    arguments.value("--fps", "N", "Hold this frame rate in motion by raising the error",
                    [this](const std::string& text) { framesPerSecond_ = parseNumber(text, 1, 1000); });
    arguments.path("--out", "DIR", "Where screenshots and recorded paths go (default: the working folder)", outFolder_);
  }

  ExitStatus run() override {
    const Store store(frame_.store);
    const std::vector<View> views = frame_.views(store, kWindowPixels);
    ViewerOptions options{.start = views.front(),
                          .render = frame_.render,
                          .playAtOnce = true,
                          .framesPerSecond = framesPerSecond_,
                          .outFolder = outFolder_,
                          .tell = printMessage};
    if (!frame_.path.empty()) {
      for (const View& view : views) options.path.push_back(view.camera);
    }
    try {
      return runViewer(store, options).damaged ? ExitStatus::kIncomplete : ExitStatus::kDone;
    } catch (const NoWindow& error) {
      throw std::runtime_error(fmt::format(
          "{}; run this on a desktop or under `ssh -X`, or save pictures with `gangway render STORE --out DIR`",
          error.what()));
    }
  }

 private:
  FrameArguments frame_;
  std::optional<double> framesPerSecond_;
  std::filesystem::path outFolder_;
};

const bool kRegistered = registerCommand<ViewCommand>();

}  // namespace
}  // namespace gangway
