#pragma once

#include <array>
#include <map>
#include <memory>
#include <string>

#include "bench/scenes/mesh.h"

namespace gangway::bench {

enum Material { kSteel, kConcrete, kWall, kGlass, kRail, kSteam, kWater, kGas, kMachine, kBolt, kMaterialCount };

/// Linear RGB and opacity, by material.
constexpr std::array<std::array<float, 4>, kMaterialCount> kColours = {{
    {0.25F, 0.30F, 0.38F, 1},
    {0.55F, 0.55F, 0.52F, 1},
    {0.80F, 0.78F, 0.70F, 1},
    {0.50F, 0.70F, 0.90F, 0.3F},
    {0.90F, 0.70F, 0.05F, 1},
    {0.75F, 0.15F, 0.10F, 1},
    {0.10F, 0.45F, 0.20F, 1},
    {0.10F, 0.30F, 0.75F, 1},
    {0.15F, 0.50F, 0.55F, 1},
    {0.60F, 0.60F, 0.65F, 1},
}};

using Shape = std::shared_ptr<const Mesh>;

inline Shape shapeOf(Mesh mesh) { return std::make_shared<const Mesh>(std::move(mesh)); }

struct Part {
  std::string name;
  Shape shape;
  Material material = kSteel;
  glm::mat4 placement{1};
};

/// What one file holds: parts by the name of their system.
using Discipline = std::map<std::string, std::vector<Part>>;

}  // namespace gangway::bench
