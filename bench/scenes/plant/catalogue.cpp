// The numbers in this file are the shapes' dimensions in metres, and their counts of sides and rings.

#include "bench/scenes/plant/catalogue.h"

#include <cmath>

#include "bench/scenes/plant/grid.h"

namespace gangway::bench {
namespace {

using glm::vec3;

constexpr float kSillMetres = 1.2F, kLintelMetres = 2.4F;

Shape box(vec3 low, vec3 high) {
  Mesh mesh;
  mesh.addBox(low, high);
  return shapeOf(mesh);
}

Shape iBeam(float length) {
  Mesh mesh;
  mesh.addBox({0, -0.15F, -0.40F}, {length, 0.15F, -0.38F});
  mesh.addBox({0, -0.01F, -0.38F}, {length, 0.01F, -0.02F});
  mesh.addBox({0, -0.15F, -0.02F}, {length, 0.15F, 0});
  return shapeOf(mesh);
}

Shape cladding() {
  Mesh mesh;
  mesh.addBox({0, -0.35F, 0}, {kBayMetres, -0.25F, kSillMetres});
  mesh.addBox({0, -0.35F, kLintelMetres}, {kBayMetres, -0.25F, kStoreyMetres});
  return shapeOf(mesh);
}

Shape grating() {
  constexpr float kBarPitch = 0.04F, kCrossBarPitch = 0.1F;
  Mesh mesh;
  for (float x = 0; x < kBayMetres; x += kBarPitch) mesh.addBox({x, 0, -0.04F}, {x + 0.005F, kBayMetres, 0});
  for (float y = 0; y < kBayMetres; y += kCrossBarPitch)
    mesh.addBox({0, y, -0.012F}, {kBayMetres, y + 0.006F, -0.002F});
  return shapeOf(mesh);
}

Shape rail() {
  constexpr float kHeight = 1.1F, kRadius = 0.02F, kSide = kBayMetres;
  Mesh mesh;
  for (const float z : {kHeight / 2, kHeight}) {
    mesh.addPipe({{0.1F, 0, z}, {kSide, 0, z}, {kSide, kSide, z}, {0, kSide, z}, {0, 0.1F, z}}, kRadius, 12, 4);
  }
  for (float along = 0.5F; along < kSide; ++along) {
    for (const vec3 foot : {vec3{along, 0, 0}, vec3{along, kSide, 0}, vec3{0, along, 0}, vec3{kSide, along, 0}}) {
      mesh.addCylinder(foot, foot + kZ * kHeight, kRadius, 12);
    }
  }
  return shapeOf(mesh);
}

Shape flangePair() {
  Mesh mesh;
  mesh.addCylinder(kX * -0.03F, kX * -0.002F, 0.16F, 48);
  mesh.addCylinder(kX * 0.002F, kX * 0.03F, 0.16F, 48);
  return shapeOf(mesh);
}

Shape boltWithNuts() {
  Mesh mesh;
  const auto addNutAndWasher = [&](float nutX, float washerFromX, float washerToX) {
    mesh.addCylinder(kX * nutX, kX * (nutX + 0.015F), 0.015F, 6);
    mesh.addCylinder(kX * washerFromX, kX * washerToX, 0.018F, 16);
  };
  mesh.addCylinder(kX * -0.06F, kX * 0.06F, 0.008F, 16);
  addNutAndWasher(-0.048F, -0.033F, -0.03F);
  addNutAndWasher(0.033F, 0.03F, 0.033F);
  return shapeOf(mesh);
}

void addHandwheel(Mesh& mesh, vec3 centre, float radius) {
  constexpr int kSteps = 32, kStepsBetweenSpokes = 8;
  // The rim stops short of a full turn, so that its two caps do not coincide.
  constexpr float kStepsInTurn = 32.2F;
  std::vector<vec3> rim;
  for (int step = 0; step <= kSteps; ++step) {
    const float angle = 2 * kPi * static_cast<float>(step) / kStepsInTurn;
    rim.push_back(centre + radius * vec3{std::cos(angle), std::sin(angle), 0});
    if (step % kStepsBetweenSpokes == 1) mesh.addCylinder(centre, rim.back(), radius * 0.06F, 8);
  }
  mesh.addSweep(rim, std::vector<float>(rim.size(), radius * 0.1F), 10);
}

Shape valve() {
  Mesh mesh;
  mesh.addVessel(kX * -0.12F, kX * 0.12F, 0.17F, 32, 8);  // body
  mesh.addVessel(kZ * 0.1F, kZ * 0.3F, 0.09F, 24, 6);     // bonnet
  mesh.addCylinder(kZ * 0.3F, kZ * 0.6F, 0.015F, 12);     // stem
  addHandwheel(mesh, kZ * 0.6F, 0.2F);
  return shapeOf(mesh);
}

Shape pump() {
  const auto onShaft = [](float x) { return vec3{x, 0, 0.55F}; };
  Mesh mesh;
  mesh.addBox({-0.9F, -0.4F, 0}, {0.9F, 0.4F, 0.15F});       // bed
  mesh.addBox({-0.6F, 0.3F, 0.45F}, {-0.3F, 0.45F, 0.7F});   // terminal box
  mesh.addVessel(onShaft(-0.7F), onShaft(0), 0.27F, 48, 8);  // motor
  for (float x = -0.68F; x < 0; x += 0.03F) mesh.addCylinder(onShaft(x), onShaft(x + 0.006F), 0.32F, 48);  // fins
  mesh.addVessel(onShaft(0.45F), onShaft(0.6F), 0.36F, 64, 10);                                            // casing
  mesh.addCylinder(onShaft(0), onShaft(0.95F), 0.07F, 24);                                                 // shaft
  return shapeOf(mesh);
}

}  // namespace

Catalogue makeCatalogue() {
  return {.beam = iBeam(kBayMetres),
          .column = iBeam(kStoreyMetres),
          .slab = box({0, 0, -0.2F}, {kBayMetres, kBayMetres, 0}),
          .wall = box({0, -0.08F, 0}, {kBayMetres, 0.08F, kStoreyMetres - 0.6F}),
          .pane = box({0, -0.31F, kSillMetres}, {kBayMetres, -0.29F, kLintelMetres}),
          .cladding = cladding(),
          .grating = grating(),
          .rail = rail(),
          .flange = flangePair(),
          .bolt = boltWithNuts(),
          .valve = valve(),
          .pump = pump()};
}

}  // namespace gangway::bench
