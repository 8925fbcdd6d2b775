#pragma once

#include <map>
#include <set>
#include <string>

#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/text/number_parser.h"

namespace gangway::packing::obj {

/// The materials of one OBJ file. A library that is missing or malformed costs only colour, so it gives a warning.
class Materials {
 public:
  explicit Materials(const ReadContext& context) : context_(context), textures_(context) {}

  /// Takes the arguments of `mtllib`: one name, which may hold spaces, or several.
  void addLibraries(const std::string& names);
  /// The default for an empty or unknown name.
  [[nodiscard]] Finish find(const std::string& name);

 private:
  struct Material {
    Colour diffuse;
    std::optional<double> dissolve;
    std::optional<double> transparency;
    std::filesystem::path library;
    std::string texture;
    bool clampsTexture = false;
  };

  void readLibrary(const std::filesystem::path& file);
  void readStatement(std::string_view keyword, std::string_view arguments, Material& material);
  const Material* lookUp(const std::string& name);

  const ReadContext& context_;
  TextureCache textures_;
  NumberParser numbers_;
  std::set<std::filesystem::path> libraries_;
  std::map<std::string, Material> materials_;
  /// From a name in lower case to the name as it is defined.
  std::map<std::string, std::string> spellings_;
  bool namedLibrary_ = false;
  bool missedLibrary_ = false;
};

}  // namespace gangway::packing::obj
