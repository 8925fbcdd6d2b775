#include "libpack/publish/web_viewer.h"

#include <cstdlib>

#include "libbase/file_error.h"
#include "libpack/job/work/program.h"
#include "libpack/publish/whole_file.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHowToGetViewer = "run scripts/build-web, or install a package of gangway";

std::string pageAt(const fs::path& path) {
  std::string page = readWholeFile(path);
  const std::size_t marker = page.find(WebViewer::kMarker);
  if (marker == std::string::npos || marker != page.rfind(WebViewer::kMarker))
    throw MachineError(path, "it is not the web viewer's page", kHowToGetViewer);
  return page;
}

}  // namespace

WebViewer findWebViewer() {
  const char* named = std::getenv("GANGWAY_WEB");
  const bool isNamed = named != nullptr && *named != '\0';
  const fs::path folder = isNamed ? named : programFolder().parent_path() / "share/gangway/web";
  for (const char* name : {"index.html", "single.html", "program"}) {
    if (std::error_code absent; !fs::exists(folder / name, absent)) {
      throw MachineError(folder,
                         isNamed ? "GANGWAY_WEB names it, and it has no web viewer" : "the web viewer is not built",
                         kHowToGetViewer);
    }
  }
  WebViewer viewer{pageAt(folder / "index.html"), pageAt(folder / "single.html")};
  for (const fs::directory_entry& entry : fs::directory_iterator(folder / "program")) {
    if (entry.is_regular_file()) viewer.program["program/" + entry.path().filename().string()] = readWholeFile(entry);
  }
  return viewer;
}

}  // namespace gangway::packing
