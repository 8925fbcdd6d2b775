#include <fmt/core.h>

#include "cmd/command.h"
#include "cmd/pack_run.h"
#include "cmd/print.h"
#include "demo/demo_folder.h"
#include "demo/sample_plant.h"
#include "demo/tour.h"
#include "formats/documents/camera_file.h"
#include "formats/store/store.h"
#include "libbase/file.h"
#include "viewer/desktop/viewer.h"

namespace gangway::cmd {
namespace {

constexpr const char* kStoreName = "plant.gway";
constexpr const char* kTourName = "tour.json";
constexpr glm::ivec2 kPicturePixels{1280, 800};

std::string exportName(const demo::ExportFile& file) { return "exports/" + file.name; }
std::string pictureName(std::size_t index) { return fmt::format("pictures/frame-{:04}.png", index); }

std::vector<std::string> namesToWrite(const std::vector<demo::ExportFile>& files) {
  std::vector<std::string> names{kStoreName, kTourName};
  for (const demo::ExportFile& file : files) names.push_back(exportName(file));
  for (std::size_t index = 0; index < demo::sights().size(); ++index) names.push_back(pictureName(index));
  return names;
}

demo::DemoFolder writeExports(const std::filesystem::path& path) {
  const std::vector<demo::ExportFile> files = demo::exportSamplePlant();
  demo::DemoFolder folder(path, namesToWrite(files));
  for (const demo::ExportFile& file : files) {
    writeFileAtomically(folder.prepare(exportName(file)), file.contents);
    folder.adopt(exportName(file));
  }
  writeCameras(folder.prepare(kTourName), demo::tour());
  folder.adopt(kTourName);
  return folder;
}

void renderSights(const Store& store, demo::DemoFolder& folder) {
  render::Renderer renderer(store, {});
  std::size_t index = 0;
  for (const Camera& camera : demo::sights()) {
    const std::string name = pictureName(index++);
    renderer.drawStill({.camera = camera, .sizePixels = kPicturePixels});
    writePng(folder.prepare(name), renderer.readColour());
    folder.adopt(name);
    fmt::print("{}\n", printable((folder / name).string()));
  }
}

class DemoCommand : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"demo", "Make a sample plant, pack it and open it; with no display, save pictures of it", "gangway demo"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("folder", "DIR", "Where to write the plant (default: gangway-demo)", path_);
  }

  ExitStatus run() override {
    printMessage(fmt::format("writing a sample plant to {}", (path_ / "exports").string()));
    demo::DemoFolder folder = writeExports(path_);
    const ExitStatus packed = packWithProgress({.sources = {folder / "exports"}, .output = folder / kStoreName});
    if (packed == ExitStatus::kFailed) return packed;
    folder.adopt(kStoreName);
    std::fflush(stdout);

    try {
      viewer::desktop::ViewerOptions options;
      options.open.paths = {folder / kStoreName};
      options.settings.polish = {true, true, true};
      options.opening = [&options](const Store&) {
        viewer::desktop::Opening opening;
        opening.view = options.settings;
        opening.view.camera = demo::sights().front();
        opening.framed = false;
        opening.path = demo::tour();
        opening.greeting = "Press P for a tour, or drag to look around";
        return opening;
      };
      options.outFolder = path_;
      options.tell = printMessage;
      const viewer::desktop::ViewerReport report = viewer::desktop::runViewer(options);
      return report.damaged ? ExitStatus::kIncomplete : packed;
    } catch (const viewer::desktop::NoWindow& error) {
      printMessage(fmt::format("{}; saving pictures to {} instead", error.what(), (folder / "pictures").string()));
    }
    renderSights(Store(folder / kStoreName), folder);
    return packed;
  }

 private:
  std::filesystem::path path_ = "gangway-demo";
};

const bool kDemoRegistered = registerCommand<DemoCommand>();

}  // namespace
}  // namespace gangway::cmd
