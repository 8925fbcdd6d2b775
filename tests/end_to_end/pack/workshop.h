#pragma once

#include <glm/vec3.hpp>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <utility>
#include <vector>

#include "formats/store/manifest.h"
#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using Names = std::vector<std::string>;

/// A folder of sources in which the real program runs, so that tests give relative paths as a user would.
class Workshop : public TemporaryFolder {
 public:
  /// Runs a program with this as its current folder.
  [[nodiscard]] Outcome run(Names command) const;
  /// Packs into `out.gway`.
  [[nodiscard]] Outcome pack(Names arguments) const;

  // These read `out.gway`.
  [[nodiscard]] Manifest manifest() const;
  [[nodiscard]] std::vector<Part> parts() const;
  [[nodiscard]] Names sourceNames() const;

  /// Runs gangway, which must succeed, and parses what it prints.
  [[nodiscard]] nlohmann::json json(Names arguments) const;
  [[nodiscard]] nlohmann::json jsonIn(const std::string& file) const;

  /// Everything directly inside a subfolder, hidden files too, in order.
  [[nodiscard]] Names listing(const std::string& subfolder = "") const;

  void writeGzip(const std::string& name, const std::string& contents);
  /// Takes names and contents.
  void writeZip(const std::string& name, const std::vector<std::pair<std::string, std::string>>& members);
  /// Any kind, by its extension. Names go in as their bytes, undeclared. Contents such as "-> a.obj" make a link.
  void writeArchive(const std::string& name, const std::vector<std::pair<std::string, std::string>>& members,
                    const std::string& password = "");
};

/// An OBJ file of one object: a box of 1 by 2 by 3 times `scale`, in 12 triangles.
[[nodiscard]] std::string boxObj(const std::string& name = "box", const glm::dvec3& corner = {0, 0, 0},
                                 double scale = 1);
/// An OBJ file of `count` boxes, 2 m apart along X. They are p0, p1 and so on from `first`, each always in its place.
[[nodiscard]] std::string rowObj(int count, int first = 0);
/// An OBJ file of one object: a rippled square metre, in 2 * `cells` * `cells` triangles.
[[nodiscard]] std::string sheetObj(const std::string& name, int cells);

[[nodiscard]] bool says(const Outcome& outcome, const std::string& text);
/// Within the default tolerance.
void checkBounds(const Box& bounds, const glm::dvec3& min, const glm::dvec3& max);

}  // namespace gangway
