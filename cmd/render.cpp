#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/frame_arguments.h"
#include "cmd/json_output.h"
#include "cmd/print.h"
#include "formats/store.h"
#include "librender/gl/context.h"

namespace gangway {
namespace {

class Render : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"render", "Save still pictures, each fully refined",
            "gangway render plant.gway --path views.json --out stills"};
  }

  void declare(Arguments& arguments) override {
    frames_.declare(arguments);
    pictures_.declare(arguments, Arguments::Count::kRequired);
  }

  ExitStatus run() override {
    const Store store(frames_.store);
    const std::vector<View> views = frames_.views(store, View{}.sizePixels);
    pictures_.prepare();
    const std::unique_ptr<GlContext> context = createHeadlessContext();
    Renderer renderer(store, *context, frames_.render);
    std::size_t starved = 0;
    for (std::size_t i = 0; i < views.size(); ++i) {
      const FrameReport frame = renderer.drawStill(views[i]);
      starved += frame.starved ? 1 : 0;
      pictures_.save(i, {renderer.readColour(), pictures_.depth ? renderer.readDepth() : DepthImage{}});
      if (pictures_.json) {
        printJson(
            {{"frame", i}, {"triangles", frame.triangles}, {"objects", frame.objects}, {"error", frame.errorPixels}});
      } else {
        fmt::print("frame {}: {} triangles in {} objects\n", i, withCommas(frame.triangles), withCommas(frame.objects));
      }
    }
    return reportShortfalls(renderer, starved);
  }

 private:
  FrameArguments frames_;
  PictureArguments pictures_;
};

const bool kRegistered = registerCommand<Render>();

}  // namespace
}  // namespace gangway
