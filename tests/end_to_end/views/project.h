#pragma once

#include <nlohmann/json.hpp>

#include "libpack/import/sink.h"
#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using Json = nlohmann::json;
using Words = std::vector<std::string>;

/// A folder `exports`, the store that the program packs of it, and a views file as the first release wrote them.
class Project : public TemporaryFolder {
 public:
  /// Replaces all exports with these names and contents, and packs them. It must succeed.
  Outcome pack(const std::map<std::string, std::string>& exports, const std::string& output = "p.gway");
  /// Runs a command on the store.
  [[nodiscard]] Outcome run(const std::string& command, Words flags = {}) const;
  /// The same with `--json`, a value for each line. It must succeed.
  [[nodiscard]] std::vector<Json> lines(const std::string& command, Words flags = {}) const;

  /// A reference without evidence to one of the parts of that name.
  [[nodiscard]] Json refTo(const std::string& name, std::size_t rank = 0) const;
  /// Writes a file of version 1 with one view, "v", which has these keys and a camera.
  void writeView(Json keys);
  /// The view as `views --json` lists it.
  [[nodiscard]] Json listed() const { return lines("views").at(0); }

  [[nodiscard]] std::filesystem::path store() const { return *this / "p.gway"; }
  [[nodiscard]] std::filesystem::path views() const { return *this / "p.gway.views.json"; }
};

/// A camera file with the camera of `writeView`.
constexpr const char* kCameraJson = R"({"frames": [{"eye": [3, -9, 4], "target": [3, 0, 0]}]})";

/// An object of an OBJ file.
[[nodiscard]] std::string objOf(const std::string& name, const packing::Mesh& mesh);
/// The same, of a cube of one metre.
[[nodiscard]] std::string cubeObj(const std::string& name, double x, double y = 0);

}  // namespace gangway
