// osgwalk plays a camera path in OpenSceneGraph. It needs a display, such as that of xvfb-run.
//
//   osgwalk MODEL_FOLDER CAMERAS.json SIDE_PIXELS
//
// The model is held whole in vertex buffers, and drawn lit with back faces culled. OpenSceneGraph culls by the frustum,
// drops parts under two pixels, and tests large parts with occlusion queries. It prints its times as a line of JSON.

#include <osg/Geometry>
#include <osg/Material>
#include <osg/MatrixTransform>
#include <osg/OcclusionQueryNode>
#include <osgViewer/Viewer>
#include <span>

#include "bench/common/camera_path.h"
#include "bench/common/frame_times.h"
#include "bench/common/program.h"
#include "bench/common/source_model.h"

namespace gangway::bench {
namespace {

/// A part with no more triangles than this is drawn without a query.
constexpr unsigned kMostUnqueriedTriangles = 2000;
constexpr double kNearMetres = 0.1, kFarMetres = 2000;

using Shapes = std::vector<osg::ref_ptr<osg::Geometry>>;

osg::ref_ptr<osg::StateSet> stateOf(const aiMaterial& source) {
  const aiColor4D colour = colourOf(source);
  osg::ref_ptr material = new osg::Material;
  material->setDiffuse(osg::Material::FRONT_AND_BACK, {colour.r, colour.g, colour.b, colour.a});
  osg::ref_ptr state = new osg::StateSet;
  state->setAttribute(material);
  if (colour.a < 1) {
    state->setMode(GL_BLEND, osg::StateAttribute::ON);
    state->setRenderingHint(osg::StateSet::TRANSPARENT_BIN);
  }
  return state;
}

osg::ref_ptr<osg::Geometry> geometryOf(const aiMesh& mesh, osg::StateSet* state) {
  const auto arrayOf = [&](const aiVector3D* vectors) {
    return new osg::Vec3Array(mesh.mNumVertices, reinterpret_cast<const osg::Vec3*>(vectors));
  };
  osg::ref_ptr triangles = new osg::DrawElementsUInt(GL_TRIANGLES);
  for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
    if (face.mNumIndices == 3) triangles->insert(triangles->end(), face.mIndices, face.mIndices + 3);
  }
  osg::ref_ptr geometry = new osg::Geometry;
  geometry->setVertexArray(arrayOf(mesh.mVertices));
  if (mesh.HasNormals()) geometry->setNormalArray(arrayOf(mesh.mNormals), osg::Array::BIND_PER_VERTEX);
  geometry->addPrimitiveSet(triangles);
  geometry->setUseDisplayList(false);
  geometry->setUseVertexBufferObjects(true);
  geometry->setStateSet(state);
  return geometry;
}

osg::ref_ptr<osg::Node> behindQuery(osg::Node* shape) {
  osg::ref_ptr query = new osg::OcclusionQueryNode;
  query->setVisibilityThreshold(0);
  query->setQueryFrameCount(1);
  query->addChild(shape);
  return query;
}

osg::ref_ptr<osg::Node> treeOf(const aiScene& file, const aiNode& node, const Shapes& shapes) {
  aiMatrix4x4 placement = node.mTransformation;
  osg::ref_ptr group = new osg::MatrixTransform(osg::Matrixf(&placement.Transpose().a1));
  for (const unsigned mesh : std::span(node.mMeshes, node.mNumMeshes)) {
    if (file.mMeshes[mesh]->mNumFaces > kMostUnqueriedTriangles) {
      group->addChild(behindQuery(shapes[mesh]));
    } else {
      group->addChild(shapes[mesh]);
    }
  }
  for (const aiNode* child : std::span(node.mChildren, node.mNumChildren))
    group->addChild(treeOf(file, *child, shapes));
  return group;
}

/// Each file is let go once it is copied, so that Assimp's memory is not counted as OpenSceneGraph's.
osg::ref_ptr<osg::Node> load(const std::filesystem::path& folder) {
  osg::ref_ptr yUpToZUp = new osg::MatrixTransform(osg::Matrix::rotate(osg::PI_2, osg::X_AXIS));
  for (const std::filesystem::path& path : sourcesIn(folder)) {
    const std::unique_ptr<aiScene> file = readSource(path);
    std::vector<osg::ref_ptr<osg::StateSet>> states;
    for (const aiMaterial* material : std::span(file->mMaterials, file->mNumMaterials))
      states.push_back(stateOf(*material));
    Shapes shapes;
    for (const aiMesh* mesh : std::span(file->mMeshes, file->mNumMeshes)) {
      shapes.push_back(geometryOf(*mesh, states[mesh->mMaterialIndex]));
    }
    yUpToZUp->addChild(treeOf(*file, *file->mRootNode, shapes));
  }
  yUpToZUp->getOrCreateStateSet()->setMode(GL_CULL_FACE, osg::StateAttribute::ON);
  return yUpToZUp;
}

/// A frame's time must include its drawing, and not only the sending of it.
struct FinishDrawing : osg::Camera::DrawCallback {
  using DrawCallback::operator();
  void operator()(osg::RenderInfo& /*info*/) const override { glFinish(); }
};

void run(const Arguments& arguments) {
  if (arguments.size() != 3) throw std::invalid_argument("give MODEL_FOLDER CAMERAS.json SIDE_PIXELS");
  FrameTimes times;
  const CameraPath path = readCameraPath(arguments[1]);
  const int side = countOf(arguments[2]);

  osgViewer::Viewer viewer;
  viewer.setThreadingModel(osgViewer::Viewer::SingleThreaded);
  viewer.setUpViewInWindow(0, 0, side, side);
  viewer.setSceneData(load(arguments[0]));
  viewer.getCamera()->setProjectionMatrixAsPerspective(path.fovDegrees, 1, kNearMetres, kFarMetres);
  viewer.getCamera()->setComputeNearFarMode(osg::CullSettings::DO_NOT_COMPUTE_NEAR_FAR);
  viewer.getCamera()->setFinalDrawCallback(new FinishDrawing);
  viewer.realize();
  if (!viewer.isRealized()) throw std::runtime_error("no window could be opened; run it under xvfb-run");

  for (const Camera& camera : path.cameras) {
    const auto point = [](glm::vec3 at) { return osg::Vec3d(at.x, at.y, at.z); };
    viewer.getCamera()->setViewMatrixAsLookAt(point(camera.eye), point(camera.eye) + point(camera.forward),
                                              point(camera.up));
    viewer.frame();
    times.frameFinished();
  }
  times.print();
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
