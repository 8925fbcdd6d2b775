#include "bench/common/ray_scene.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

namespace gangway::bench {
namespace {

RTCDevice device() {
  static RTCDevice made = [] {
    RTCDevice fresh = rtcNewDevice(nullptr);
    // Embree would otherwise carry on with an empty scene, in which nothing is missing and every frame is quick.
    const RTCErrorFunction stop = [](void* /*user*/, RTCError /*code*/, const char* message) {
      std::fprintf(stderr, "Embree failed: %s\n", message);
      std::_Exit(1);
    };
    rtcSetDeviceErrorFunction(fresh, stop, nullptr);
    return fresh;
  }();
  return made;
}

template <class Value>
Value* newTriples(RTCGeometry geometry, RTCBufferType type, RTCFormat format, std::size_t count) {
  return static_cast<Value*>(rtcSetNewGeometryBuffer(geometry, type, 0, format, 3 * sizeof(float), count));
}

}  // namespace

RTCScene newRayScene() { return rtcNewScene(device()); }

void attachTriangles(RTCScene scene, std::span<const PlacedMesh> meshes) {
  std::size_t vertexCount = 0;
  std::size_t triangleCount = 0;
  for (const PlacedMesh& placed : meshes) {
    vertexCount += placed.mesh->mNumVertices;
    triangleCount += placed.mesh->mNumFaces;
  }
  RTCGeometry geometry = rtcNewGeometry(device(), RTC_GEOMETRY_TYPE_TRIANGLE);
  auto* position = newTriples<aiVector3D>(geometry, RTC_BUFFER_TYPE_VERTEX, RTC_FORMAT_FLOAT3, vertexCount);
  auto* index = newTriples<unsigned>(geometry, RTC_BUFFER_TYPE_INDEX, RTC_FORMAT_UINT3, triangleCount);
  unsigned firstVertex = 0;
  for (const PlacedMesh& placed : meshes) {
    const aiMesh& mesh = *placed.mesh;
    for (const aiVector3D& vertex : std::span(mesh.mVertices, mesh.mNumVertices))
      *position++ = placed.placement * vertex;
    // A line or a point becomes a triangle with no area, which no ray meets.
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
      for (unsigned k = 0; k < 3; ++k) *index++ = firstVertex + face.mIndices[std::min(k, face.mNumIndices - 1)];
    }
    firstVertex += mesh.mNumVertices;
  }
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(scene, geometry);
}

void attachInstance(RTCScene scene, RTCScene shape, const aiMatrix4x4& placement) {
  RTCGeometry instance = rtcNewGeometry(device(), RTC_GEOMETRY_TYPE_INSTANCE);
  rtcSetGeometryInstancedScene(instance, shape);
  rtcSetGeometryTransform(instance, 0, RTC_FORMAT_FLOAT3X4_ROW_MAJOR, &placement);
  rtcCommitGeometry(instance);
  rtcAttachGeometry(scene, instance);
}

}  // namespace gangway::bench
