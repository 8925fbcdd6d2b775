// raywalk plays a camera path by casting one ray for each pixel with Embree, at full detail. It is the fastest way that
// we know to draw a large model with no graphics card.
//
//   raywalk MODEL_FOLDER CAMERAS.json SIDE_PIXELS [LAST_FRAME.ppm]
//
// The model is held whole in memory. Pixels are lit from the face's normal and the material's colour, and transparent
// parts are left out. It prints its times as a line of JSON.

#include <tbb/parallel_for.h>

#include <fstream>
#include <glm/glm.hpp>
#include <limits>
#include <map>

#include "bench/common/camera_path.h"
#include "bench/common/frame_times.h"
#include "bench/common/program.h"
#include "bench/common/ray_scene.h"

namespace gangway::bench {
namespace {

/// One tree over all triangles is quickest to trace, but takes about 100 bytes for each. Past this, shapes are
/// instanced.
constexpr std::size_t kMostFlatTriangles = 50'000'000;
/// A thread takes a square of this many pixels each way, and traces it in packets.
constexpr int kTileSide = 32;
constexpr int kPacketSide = 4;
constexpr int kPacketRays = kPacketSide * kPacketSide;

constexpr glm::u8vec3 kSky{205, 215, 228};
/// Of 255: the light on every face, and what is added on one that faces the sun.
constexpr float kAmbient = 100, kDirect = 155;

struct Picture {
  int side = 0;
  std::vector<glm::u8vec3> pixels = std::vector<glm::u8vec3>(static_cast<std::size_t>(side) * side);
};

class Tracer {
 public:
  explicit Tracer(const SourceModel& model) {
    const std::vector<PlacedMesh> meshes = model.opaqueMeshes();
    std::size_t triangles = 0;
    for (const PlacedMesh& placed : meshes) triangles += placed.mesh->mNumFaces;
    instanced_ = triangles > kMostFlatTriangles;
    std::map<const aiMesh*, RTCScene> shapes;
    for (const PlacedMesh& placed : meshes) {
      // The square root stands for the sRGB curve.
      surfaces_.push_back(
          {aiMatrix3x3(placed.placement), glm::sqrt(glm::vec3(placed.colour.r, placed.colour.g, placed.colour.b))});
      if (instanced_) {
        RTCScene& shape = shapes[placed.mesh];
        if (shape == nullptr) shape = shapeOf(*placed.mesh);
        attachInstance(scene_, shape, placed.placement);
      } else {
        attachTriangles(scene_, {&placed, 1});
      }
    }
    rtcCommitScene(scene_);
  }

  void draw(const Camera& camera, float pixelMetres, Picture& picture) const {
    const int tilesAcross = (picture.side + kTileSide - 1) / kTileSide;
    tbb::parallel_for(0, tilesAcross * tilesAcross, [&](int tile) {
      const glm::ivec2 corner = glm::ivec2(tile % tilesAcross, tile / tilesAcross) * kTileSide;
      for (int y = 0; y < kTileSide; y += kPacketSide) {
        for (int x = 0; x < kTileSide; x += kPacketSide)
          drawPacket(camera, pixelMetres, corner + glm::ivec2(x, y), picture);
      }
    });
  }

 private:
  struct Surface {
    aiMatrix3x3 turn;
    glm::vec3 colour;
  };

  static RTCScene shapeOf(const aiMesh& mesh) {
    RTCScene shape = newRayScene();
    const PlacedMesh unmoved{&mesh};
    attachTriangles(shape, {&unmoved, 1});
    rtcCommitScene(shape);
    return shape;
  }

  void drawPacket(const Camera& camera, float pixelMetres, glm::ivec2 corner, Picture& picture) const {
    const auto pixelOf = [&](int lane) { return corner + glm::ivec2(lane % kPacketSide, lane / kPacketSide); };
    RTCRayHit16 packet;
    RTCRay16& rays = packet.ray;
    for (int lane = 0; lane < kPacketRays; ++lane) {
      const glm::vec2 fromMiddle = glm::vec2(pixelOf(lane)) + 0.5F - static_cast<float>(picture.side) / 2;
      const glm::vec3 way = camera.forward + (camera.right * fromMiddle.x - camera.up * fromMiddle.y) * pixelMetres;
      rays.org_x[lane] = camera.eye.x;
      rays.org_y[lane] = camera.eye.y;
      rays.org_z[lane] = camera.eye.z;
      rays.dir_x[lane] = way.x;
      rays.dir_y[lane] = way.y;
      rays.dir_z[lane] = way.z;
      rays.tnear[lane] = rays.time[lane] = 0;
      rays.tfar[lane] = std::numeric_limits<float>::infinity();
      rays.mask[lane] = ~0U;
      rays.flags[lane] = 0;
      packet.hit.geomID[lane] = RTC_INVALID_GEOMETRY_ID;
    }
    embree::intersectCoherent(scene_, packet);
    for (int lane = 0; lane < kPacketRays; ++lane) {
      const glm::ivec2 at = pixelOf(lane);
      if (at.x < picture.side && at.y < picture.side)
        picture.pixels[at.y * picture.side + at.x] = shade(packet.hit, lane);
    }
  }

  [[nodiscard]] glm::u8vec3 shade(const RTCHit16& hits, int lane) const {
    if (hits.geomID[lane] == RTC_INVALID_GEOMETRY_ID) return kSky;
    const aiVector3D towardSun{0.36F, 0.48F, 0.8F};
    const Surface& surface = surfaces_[instanced_ ? hits.instID[0][lane] : hits.geomID[lane]];
    aiVector3D normal{hits.Ng_x[lane], hits.Ng_y[lane], hits.Ng_z[lane]};
    if (instanced_) normal = surface.turn * normal;
    return surface.colour * (kAmbient + kDirect * std::abs(normal * towardSun) / normal.Length());
  }

  RTCScene scene_ = newRayScene();
  /// By the number of a geometry in the scene.
  std::vector<Surface> surfaces_;
  bool instanced_ = false;
};

void writePpm(const std::string& file, const Picture& picture) {
  std::ofstream out(file, std::ios::binary);
  out << "P6\n" << picture.side << ' ' << picture.side << "\n255\n";
  out.write(reinterpret_cast<const char*>(picture.pixels.data()), std::ssize(picture.pixels) * 3);
  if (!out.flush()) throw std::runtime_error(file + ": it cannot be written");
}

void run(const Arguments& arguments) {
  if (arguments.size() != 3 && arguments.size() != 4) {
    throw std::invalid_argument("give MODEL_FOLDER CAMERAS.json SIDE_PIXELS [LAST_FRAME.ppm]");
  }
  FrameTimes times;
  const CameraPath path = readCameraPath(arguments[1]);
  Picture picture{countOf(arguments[2])};
  const Tracer tracer{SourceModel(arguments[0])};
  for (const Camera& camera : path.cameras) {
    tracer.draw(camera, path.pixelMetres(picture.side), picture);
    times.frameFinished();
  }
  times.print();
  if (arguments.size() == 4) writePpm(arguments[3], picture);
}

}  // namespace
}  // namespace gangway::bench

int main(int count, char** words) { return gangway::bench::runProgram(count, words, gangway::bench::run); }
