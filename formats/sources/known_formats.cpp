#include "formats/sources/known_formats.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "libbase/text/folding.h"

namespace gangway::inline formats {
namespace {

struct KnownFormat {
  Format format;
  std::string_view name;
  /// Each is followed by a space.
  std::string_view extensions;
};

constexpr std::array kFormats{
    KnownFormat{Format::kGltf, "glTF", ".gltf .glb "},
    KnownFormat{Format::kObj, "OBJ", ".obj "},
    KnownFormat{Format::kStl, "STL", ".stl "},
    KnownFormat{Format::kPly, "PLY", ".ply "},
    KnownFormat{Format::kThreeMf, "3MF", ".3mf "},
    KnownFormat{Format::kVrml, "VRML", ".wrl .vrml .wrz "},
    KnownFormat{Format::kStep, "STEP", ".step .stp .p21 .stpz "},
    KnownFormat{Format::kIges, "IGES", ".iges .igs "},
    KnownFormat{Format::kIfc, "IFC", ".ifc .ifczip "},
    KnownFormat{Format::kRvm, "RVM", ".rvm "},
    KnownFormat{Format::kFbx, "FBX", ".fbx "},
    KnownFormat{Format::kDae, "COLLADA", ".dae .zae "},
    KnownFormat{Format::kThreeDs, "3DS", ".3ds "},
    KnownFormat{Format::kOff, "OFF", ".off "},
    KnownFormat{Format::kDxf, "DXF", ".dxf "},
};

struct UnreadFormat {
  std::string_view extensions;
  std::string_view name;
  std::string_view instead;
};

constexpr std::array kUnreadFormats{
    UnreadFormat{".nwd .nwc .nwf ", "Navisworks", "FBX"},
    UnreadFormat{".rvt .rfa ", "Revit", "IFC"},
    UnreadFormat{".dwg ", "DWG", "FBX or IGES, or as DXF if it is made of meshes"},
    UnreadFormat{".dgn ", "MicroStation", "IFC, STEP or FBX"},
    UnreadFormat{".pln ", "Archicad", "IFC"},
    UnreadFormat{".jt ", "JT", "STEP"},
    UnreadFormat{".sldprt .sldasm ", "SolidWorks", "STEP"},
    UnreadFormat{".catpart .catproduct .cgr .3dxml ", "CATIA", "STEP"},
    UnreadFormat{".ipt .iam ", "Inventor", "STEP"},
    UnreadFormat{".prt ", "NX or Creo", "STEP"},
    UnreadFormat{".f3d .f3z ", "Fusion", "STEP"},
    UnreadFormat{".fcstd ", "FreeCAD", "STEP"},
    UnreadFormat{".x_t .x_b ", "Parasolid", "STEP"},
    UnreadFormat{".sat .sab ", "ACIS", "STEP"},
    UnreadFormat{".3dm ", "Rhino", "STEP or glTF"},
    UnreadFormat{".skp ", "SketchUp", "COLLADA or glTF"},
    UnreadFormat{".max ", "3ds Max", "FBX"},
    UnreadFormat{".blend ", "Blender", "glTF"},
    UnreadFormat{".vue ", "Smart 3D", "IFC"},
    UnreadFormat{".ifcxml ", "ifcXML", "IFC"},
    UnreadFormat{".usd .usda .usdc .usdz ", "USD", "glTF"},
    UnreadFormat{".x3d ", "X3D", "glTF or VRML 2"},
    UnreadFormat{".amf ", "AMF", "3MF"},
};

template <class Table>
const typename Table::value_type* findByExtension(const Table& table, const std::filesystem::path& file) {
  const std::string extension = extensionOf(withoutGz(file));
  if (extension.empty() || extension.find(' ') != std::string::npos) return nullptr;
  const auto found = std::ranges::find_if(
      table, [&](const auto& row) { return row.extensions.find(extension + " ") != std::string_view::npos; });
  return found == table.end() ? nullptr : &*found;
}

}  // namespace

std::string_view nameOf(Format format) { return std::ranges::find(kFormats, format, &KnownFormat::format)->name; }

std::string extensionOf(const std::filesystem::path& file) { return folded(file.extension().native()); }

std::filesystem::path withoutGz(const std::filesystem::path& file) {
  return extensionOf(file) == ".gz" ? file.parent_path() / file.stem() : file;
}

std::optional<Format> formatByName(const std::filesystem::path& file) {
  const KnownFormat* known = findByExtension(kFormats, file);
  return known != nullptr ? std::optional(known->format) : std::nullopt;
}

bool isNamedLikeTar(const std::filesystem::path& file) {
  constexpr std::array kEndings{".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2",
                                ".tbz", ".tar.xz", ".txz", ".tar.zst", ".tzst"};
  const std::string name = folded(file.filename().native());
  return std::ranges::any_of(kEndings, [&](const char* ending) { return name.ends_with(ending); });
}

bool isNamedLikeArchive(const std::filesystem::path& file) {
  return extensionOf(file) == ".zip" || extensionOf(file) == ".7z" || isNamedLikeTar(file);
}

std::optional<std::string> adviceForUnreadFormat(const std::filesystem::path& file) {
  const UnreadFormat* unread = findByExtension(kUnreadFormats, file);
  if (unread == nullptr) return std::nullopt;
  return fmt::format("gangway does not read {} files; export it as {}", unread->name, unread->instead);
}

}  // namespace gangway::inline formats
