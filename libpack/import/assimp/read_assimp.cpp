#include "libpack/import/assimp/read_assimp.h"

#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/core.h>

#include <algorithm>
#include <assimp/DefaultLogger.hpp>
#include <assimp/Importer.hpp>
#include <cmath>
#include <cstdlib>
#include <glm/matrix.hpp>
#include <span>

#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libbase/text/decoding/text_decoder.h"
#include "libpack/import/assimp/assimp_mesh.h"
#include "libpack/import/assimp/assimp_messages.h"
#include "libpack/import/assimp/three_ds_names.h"
#include "libpack/import/float_grain.h"
#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/limits.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

glm::dmat4 matrixOf(const aiMatrix4x4& m) {
  return {m.a1, m.b1, m.c1, 0, m.a2, m.b2, m.c2, 0, m.a3, m.b3, m.c3, 0, m.a4, m.b4, m.c4, 1};
}

/// Assimp takes XML for UTF-8 whatever it declares. False, having written nothing, if it is that.
bool copyAsUtf8(const ReadContext& context, const fs::path& copy) {
  const File input = File::openToRead(context.file);
  std::string bytes(input.sizeBytes(), '\0');
  input.read(0, std::as_writable_bytes(std::span(bytes)));
  std::string storage;
  std::string_view text = decodeText(bytes, context.decoder, storage);
  // A COLLADA file may also be a zip.
  if (storage.empty() || !trimmed(text).starts_with('<')) return false;
  if (!encodingDeclaredByXml(text).empty()) text.remove_prefix(text.find("?>") + 2);
  File::create(copy).write(0, std::as_bytes(std::span(text)));
  return true;
}

const aiScene& load(Assimp::Importer& importer, Format format, const ReadContext& context) {
  // Assimp goes by the extension, which may be wrong.
  const std::map<Format, const char*> extensions{
      {Format::kFbx, ".fbx"}, {Format::kDae, ".dae"}, {Format::kThreeDs, ".3ds"}, {Format::kOff, ".off"}};
  const fs::path link = (context.scratch / context.file.filename()).replace_extension(extensions.at(format));
  if (format != Format::kDae || !copyAsUtf8(context, link)) fs::create_symlink(fs::absolute(context.file), link);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_COLLADA_USE_COLLADA_NAMES, true);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_READ_ANIMATIONS, false);
  // 3DS has no normals, and those that Assimp makes up round off the edges of a cube.
  importer.SetPropertyInteger(AI_CONFIG_PP_RVC_FLAGS, aiComponent_NORMALS);
  const unsigned steps = aiProcess_Triangulate | (format == Format::kThreeDs ? aiProcess_RemoveComponent : 0U);
  // Assimp owns the logger that it is given.
  Assimp::DefaultLogger::set(new AssimpMessages(context));
  const aiScene* scene = importer.ReadFile(link.string(), 0);
  // Assimp aborts on the empty faces that it puts in place of the missing ones.
  const bool isCutShort = !context.log.flaws.empty();
  if (scene != nullptr && !isCutShort) scene = importer.ApplyPostProcessing(steps);
  Assimp::DefaultLogger::kill();
  if (isCutShort) throw FileError(context.file, context.log.flaws.front().cause, kCopyAgain);
  if (scene != nullptr && scene->mRootNode != nullptr) {
    // An FBX root has no transform. Assimp 5.4 puts the file's axes there, which `fbxFrameOf` applies for any version.
    if (format == Format::kFbx) scene->mRootNode->mTransformation = {};
    return *scene;
  }
  context.log.warnings.clear();
  context.log.lostParts.clear();
  throw FileError(context.file, fmt::format("it cannot be read as {} ({})", nameOf(format), importer.GetErrorString()),
                  format == Format::kFbx ? "export it again, as FBX 2011 or later" : kExportAgain);
}

template <class T>
T setting(const aiScene& scene, const std::string& key, T otherwise) {
  if (scene.mMetaData != nullptr) scene.mMetaData->Get(key, otherwise);
  return otherwise;
}

/// An FBX file names its right, front and up axes, and its unit in centimetres.
glm::dmat4 fbxFrameOf(const aiScene& scene, ReadLog& log) {
  const double centimetres = setting(scene, "UnitScaleFactor", 1.0F);
  // A float has about seven digits; the rest would turn 30.48 into 30.479999542.
  log.metresPerUnit = centimetres > 0 ? std::stod(fmt::format("{:.7g}", centimetres)) / 100 : 0.01;
  const auto axis = [&](const std::string& key, int usual) {
    glm::dvec3 direction(0);
    direction[std::clamp(setting(scene, key, usual), 0, 2)] = setting(scene, key + "Sign", 1) < 0 ? -1 : 1;
    return direction;
  };
  const glm::dmat3 axes = glm::transpose(glm::dmat3(axis("CoordAxis", 0), -axis("FrontAxis", 2), axis("UpAxis", 1)));
  if (glm::determinant(axes) == 0)
    return toStoreFrame(log.metresPerUnit, setting(scene, "UpAxis", 1) == 2 ? UpAxis::kZ : UpAxis::kY);
  return {axes * log.metresPerUnit};
}

/// From the frame of the scene's root to the store's.
glm::dmat4 frameOf(Format format, const aiScene& scene, const ReadContext& context) {
  if (format == Format::kFbx) return fbxFrameOf(scene, context.log);
  // Assimp puts COLLADA's unit on the root, and turns both it and 3DS to Y up.
  if (format == Format::kDae) {
    context.log.metresPerUnit =
        std::stod(fmt::format("{:.6g}", glm::length(matrixOf(scene.mRootNode->mTransformation)[0])));
    return toStoreFrame(1, UpAxis::kY);
  }
  const glm::dmat4 frame = chosenFrame(context);
  return format == Format::kThreeDs ? frame * toStoreFrame(1, UpAxis::kY) : frame;
}

/// Assimp spells out an FBX node's pivots as a chain of nodes of its own.
bool isPivot(const aiNode& node) {
  return std::string_view(node.mName.C_Str()).find("$AssimpFbx$") != std::string_view::npos;
}

/// Only text is kept: the numbers are nearly all settings of the modelling program.
Properties propertiesOf(const aiNode& node, const Decoder& decoder) {
  Properties properties;
  for (unsigned i = 0; node.mMetaData != nullptr && i < node.mMetaData->mNumProperties; ++i) {
    const std::string key = node.mMetaData->mKeys[i].C_Str();
    aiString value;
    if (node.mMetaData->Get(i, value) && value.length > 0 && key != "currentUVSet" && !key.starts_with("Collada_")) {
      properties[decoder.decode(key)] = decoder.decode(value.C_Str());
    }
  }
  return properties;
}

bool namesAreUtf8(const aiNode& node, int depth) {
  checkNesting(depth);
  return isUtf8(node.mName.C_Str()) &&
         std::ranges::all_of(std::span(node.mChildren, node.mNumChildren),
                             [&](const aiNode* child) { return namesAreUtf8(*child, depth + 1); });
}

class SceneWalk {
 public:
  SceneWalk(Format format, const aiScene& scene, const ReadContext& context)
      : scene_(scene), context_(context), meshes_(scene, context), uses_(scene.mNumMeshes) {
    if (format == Format::kThreeDs) threeDsNames_ = threeDsMeshNames(context.file);
    decoder_ = context.decoder.forFile(
        [&] { return namesAreUtf8(*scene.mRootNode, 0) && std::ranges::all_of(threeDsNames_, isUtf8); });
  }

  void run(const glm::dmat4& frame) {
    countUses(*scene_.mRootNode, 0);
    visit(*scene_.mRootNode, {.placement = frame});
    if (sharedStepMetres_ <= kFinestSeenMetres) return;
    context_.log.warnings.push_back(
        fmt::format("it lies so far from the origin that this format places it only to about {:.0f} mm; {}",
                    sharedStepMetres_ * 1000, kExportNearOrigin));
  }

 private:
  struct MeshUse {
    std::uint64_t count = 0;
    std::optional<ShapeId> shape;
    FloatGrain grain;
  };

  /// What a node hands down.
  struct Above {
    EntryId entry = EntryId::kTop;
    glm::dmat4 placement{1};
    /// Some of the scene is not below it.
    bool hasBranched = false;
    /// How far rounding may have moved it from the rest of the scene.
    double stepMetres = 0;
  };

  void countUses(const aiNode& node, int depth) {
    checkNesting(depth);
    for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
      if (index >= uses_.size()) throw BadContent("a node uses a mesh that the file does not have");
      ++uses_[index].count;
    }
    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) countUses(*child, depth + 1);
  }

  void visit(const aiNode& node, Above here) {
    const glm::dmat4 own = matrixOf(node.mTransformation);
    double& stepMetres = here.hasBranched ? here.stepMetres : sharedStepMetres_;
    stepMetres = std::max(stepMetres, floatStepAt(own[3]) * largestScaleOf(here.placement));
    here.placement *= own;
    const bool isRoot = &node == scene_.mRootNode;
    if (node.mNumMeshes > 0 || (node.mNumChildren > 0 && !isRoot && !isPivot(node))) {
      here.entry = context_.sink.addEntry(
          {.parent = here.entry, .name = nameFor(node), .properties = propertiesOf(node, decoder_)});
    }
    double worstMetres = 0;
    for (const unsigned index : std::span(node.mMeshes, node.mNumMeshes)) {
      countLinesAndPoints(*scene_.mMeshes[index], node);
      worstMetres = std::max(worstMetres, place(index, here));
    }
    if (worstMetres > 0) context_.log.lostParts.push_back({nameFor(node), deformedByFloats(worstMetres)});
    here.hasBranched |= node.mNumChildren > 1 || node.mNumMeshes > 0;
    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) visit(*child, here);
  }

  [[nodiscard]] std::string nameFor(const aiNode& node) const {
    std::string_view name = node.mName.C_Str();
    // In a 3DS file that has no tree, Assimp numbers the meshes.
    if (!threeDsNames_.empty() && name.starts_with("3DSMesh_") && node.mNumMeshes > 0) {
      const std::size_t number = std::strtoul(scene_.mMeshes[node.mMeshes[0]]->mName.C_Str(), nullptr, 10);
      if (number < threeDsNames_.size()) name = threeDsNames_[number];
    }
    return &node == scene_.mRootNode || name.empty() ? defaultPartName(context_.file, context_.decoder)
                                                     : decoder_.decode(name);
  }

  /// Returns the step of single precision in metres if that shows in the mesh, and otherwise 0.
  double place(unsigned index, const Above& here) {
    if (scene_.mMeshes[index]->mNumVertices == 0) return 0;
    MeshUse& use = uses_[index];
    if (!use.shape) {
      Mesh mesh = meshes_.convert(*scene_.mMeshes[index]);
      use.grain = grainOf(mesh);
      if (use.count == 1) {
        context_.sink.addMesh(here.entry, std::move(mesh), here.placement);
      } else {
        use.shape = context_.sink.addShape(std::move(mesh));
      }
    }
    if (use.shape) context_.sink.placeShape(here.entry, *use.shape, here.placement, std::nullopt);
    const double scale = largestScaleOf(here.placement);
    const double stepMetres = std::max(use.grain.step * scale, here.stepMetres);
    return isSeen(stepMetres, use.grain.meanEdge * scale) ? stepMetres : 0;
  }

  void countLinesAndPoints(const aiMesh& mesh, const aiNode& node) const {
    if (mesh.mPrimitiveTypes == aiPrimitiveType_TRIANGLE) return;
    const std::string name = nameFor(node);
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      if (face.mNumIndices < 3) context_.log.leaveOut(face.mNumIndices == 2 ? "lines" : "points", name);
    }
  }

  const aiScene& scene_;
  const ReadContext& context_;
  AssimpMeshes meshes_;
  std::vector<MeshUse> uses_;
  std::vector<std::string> threeDsNames_;
  Decoder decoder_;
  /// How far rounding may have moved the scene as a whole.
  double sharedStepMetres_ = 0;
};

}  // namespace

void readWithAssimp(Format format, const ReadContext& context) {
  context.log.format = nameOf(format);
  Assimp::Importer importer;
  const aiScene& scene = load(importer, format, context);
  try {
    SceneWalk(format, scene, context).run(frameOf(format, scene, context));
  } catch (const BadContent& fault) {
    fault.throwAt(context.file, "");
  }
}

}  // namespace gangway::packing
