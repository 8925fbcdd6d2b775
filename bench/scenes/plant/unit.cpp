// Every figure rests on this scene, so a change to a number here, or to the order of random draws, makes old figures
// and new ones incomparable. Numbers without a name are dimensions in metres, and counts of sides and rings.

#include "bench/scenes/plant/unit.h"

#include <cmath>
#include <glm/gtc/matrix_transform.hpp>
#include <random>

#include "bench/scenes/plant/catalogue.h"
#include "bench/scenes/plant/grid.h"

namespace gangway::bench {
namespace {

using glm::mat4;
using glm::vec3;

constexpr unsigned kSeed = 7919;
/// The bay of the well, which is open through every floor so that some views look far down.
constexpr int kWellColumn = 4, kWellRow = kAisleRow + 1;
constexpr float kGratingChance = 0.25F, kWallChance = 0.2F;
/// A draw from 0 to 1 picks a bay's equipment. Above the last of these, it is pumps.
constexpr float kTubeBankBelow = 0.22F, kVesselsBelow = 0.50F, kValvesBelow = 0.80F;
constexpr int kBoltsInFlange = 8;
constexpr float kBoltCircleRadius = 0.13F;

mat4 at(vec3 position, float turn = 0, vec3 axis = kZ) {
  return glm::rotate(glm::translate(mat4{1}, position), turn, axis);
}

class UnitBuilder {
 public:
  explicit UnitBuilder(int number) : number_(number), random_(kSeed + number) {}

  Unit build(int floors) && {
    Mesh rack;
    for (int floor = 0; floor < floors; ++floor) {
      const float z = static_cast<float>(floor) * kStoreyMetres;
      for (int column = 0; column < kBaysAlong; ++column) {
        for (int row = 0; row < kBaysAcross; ++row) addBay(column, row, z);
      }
      extendRack(rack, z);
    }
    // One part that runs through the whole unit, as piping often is in an export.
    add("piping", "racks", "RACK", shapeOf(std::move(rack)), kSteam, mat4{1});
    return std::move(unit_);
  }

 private:
  /// std::mt19937 is the same everywhere, but the standard's distributions are not.
  float between(float low, float high) {
    constexpr int kFloatBits = 24;
    return low + (high - low) * static_cast<float>(random_() >> (32 - kFloatBits)) / (1 << kFloatBits);
  }

  Material anyFluid() { return std::array{kSteam, kWater, kGas}[random_() % 3]; }

  void add(const char* discipline, const char* system, const std::string& tag, Shape shape, Material material,
           const mat4& placement) {
    const std::string name = "U" + std::to_string(number_) + "-" + tag + "-" + std::to_string(++tagCounts_[tag]);
    unit_[discipline][system].push_back({name, std::move(shape), material, placement});
  }

  void addBay(int column, int row, float z) {
    const vec3 corner{static_cast<float>(column) * kBayMetres, static_cast<float>(row) * kBayMetres, z};
    const bool well = column == kWellColumn && row == kWellRow && z > 0;
    const vec3 underCeiling = corner + kZ * (kStoreyMetres - 0.2F);
    add("structure", "columns", "COL", shapes_.column, kSteel, at(corner, -kPi / 2, kY));
    add("structure", "beams", "BEAM", shapes_.beam, kSteel, at(underCeiling));
    add("structure", "beams", "BEAM", shapes_.beam, kSteel, at(underCeiling, kPi / 2));
    if (well) {
      add("structure", "rails", "RAIL", shapes_.rail, kRail, at(corner));
    } else if (z > 0 && between(0, 1) < kGratingChance) {
      add("structure", "gratings", "GRATE", shapes_.grating, kSteel, at(corner));
    } else {
      add("architecture", "slabs", "SLAB", shapes_.slab, kConcrete, at(corner));
    }
    // Two sides are clad, and the other two stand open.
    if (row == 0) addFacade(at(corner));
    if (column == 0 && row != kAisleRow) addFacade(at(corner, kPi / 2));
    if (row == kAisleRow || well) return;

    if (row > 0 && between(0, 1) < kWallChance) add("architecture", "walls", "WALL", shapes_.wall, kWall, at(corner));
    if (column > 0 && between(0, 1) < kWallChance) {
      add("architecture", "walls", "WALL", shapes_.wall, kWall, at(corner, kPi / 2));
    }
    addEquipment(corner);
  }

  void addFacade(const mat4& placement) {
    add("architecture", "cladding", "CLAD", shapes_.cladding, kWall, placement);
    add("architecture", "glazing", "PANE", shapes_.pane, kGlass, placement);
  }

  void addEquipment(vec3 corner) {
    const float draw = between(0, 1);
    if (draw < kTubeBankBelow) {
      addTubeBank(corner);
    } else if (draw < kVesselsBelow) {
      addVessel(corner, 1.6F);
      addVessel(corner, 1.6F + 2.8F);
    } else if (draw < kValvesBelow) {
      addValveStation(corner);
    } else {
      addPumps(corner);
    }
  }

  void addFlange(const mat4& placement, Material material) {
    add("piping", "flanges", "FLG", shapes_.flange, material, placement);
    for (int bolt = 0; bolt < kBoltsInFlange; ++bolt) {
      const mat4 turned = glm::rotate(placement, 2 * kPi / kBoltsInFlange * static_cast<float>(bolt), kX);
      add("piping", "bolts", "BOLT", shapes_.bolt, kBolt, glm::translate(turned, kY * kBoltCircleRadius));
    }
  }

  void addLine(const std::vector<vec3>& corners, Material material) {
    Mesh mesh;
    mesh.addPipe(corners, 0.08F, 24, 10);
    add("piping", "lines", "PIPE", shapeOf(std::move(mesh)), material, mat4{1});
  }

  /// Thin tubes that wind to and fro, side by side, above a header.
  void addTubeBank(vec3 corner) {
    const float radius = between(0.018F, 0.03F);
    const float pitch = between(0.14F, 0.2F);
    const int passes = 8 + static_cast<int>(random_() % 5);
    const Material material = anyFluid();
    Mesh mesh;
    for (float y = 0.8F; y < 5.2F; y += pitch) {
      std::vector<vec3> corners;
      for (int pass = 0; pass < passes; ++pass) {
        const float z = 0.4F + 0.3F * static_cast<float>(pass);
        const float nearX = between(0.7F, 0.8F);
        const float farX = between(5.2F, 5.3F);
        const float fromX = pass == 0 ? nearX : corners.back().x;
        corners.emplace_back(fromX, y, z);
        corners.emplace_back(pass % 2 == 0 ? farX : nearX, y, z);
      }
      mesh.addPipe(corners, radius, 12, 4);
    }
    mesh.addVessel({0.7F, 0.6F, 0.4F}, {0.7F, 5.4F, 0.4F}, 0.2F, 32, 6);
    add("equipment", "tube banks", "BANK", shapeOf(std::move(mesh)), material, at(corner));
  }

  /// A tank on four legs, with a line from its nozzle to the ceiling.
  void addVessel(vec3 corner, float x) {
    const vec3 foot = corner + vec3{x, between(2, 4), 0};
    const float radius = between(0.6F, 1.1F);
    const float top = between(2.2F, 3.2F);
    const Material material = anyFluid();
    Mesh tank;
    tank.addVessel(kZ * 0.8F, kZ * top, radius, 96, 14);
    for (int leg = 0; leg < 4; ++leg) {
      const float angle = kPi / 2 * static_cast<float>(leg);
      const vec3 out = 0.9F * radius * vec3{std::cos(angle), std::sin(angle), 0};
      tank.addCylinder(out, out + kZ * 0.9F, 0.05F, 16);
    }
    add("equipment", "vessels", "TANK", shapeOf(std::move(tank)), kMachine, at(foot));

    const vec3 nozzle = foot + kZ * between(1.1F, 2);
    const vec3 elbow = nozzle + kY * (radius + 0.6F);
    const float overhead = corner.z + 4.2F;
    addLine({nozzle, elbow, {elbow.x, elbow.y, overhead}, {elbow.x, corner.y + 0.2F, overhead}}, material);
    addFlange(at(nozzle + kY * (radius + 0.2F), kPi / 2), material);
  }

  /// Lines that come down from the ceiling, pass a valve and go into the floor.
  void addValveStation(vec3 corner) {
    for (float y = between(0.8F, 1.2F); y < 5.3F; y += 1.1F) {
      const Material material = anyFluid();
      const vec3 from = corner + vec3{0.6F, y, between(0.7F, 1.3F)};
      const vec3 to = from + kX * 4.8F;
      addLine({{from.x, from.y, corner.z + 4.5F}, from, to, {to.x, to.y, corner.z}}, material);
      const vec3 centre = from + kX * between(1.2F, 3.6F);
      add("piping", "valves", "VALVE", shapes_.valve, material, at(centre));
      addFlange(at(centre - kX * 0.3F), material);
      addFlange(at(centre + kX * 0.3F), material);
    }
  }

  void addPumps(vec3 corner) {
    constexpr float kNear = 1.7F, kAway = kNear + 2.6F;
    for (const float y : {kNear, kAway}) {
      for (const float x : {kNear, kAway}) {
        mat4 placement = at(corner + vec3{x, y, 0}, between(0, 2 * kPi));
        const bool leftHanded = x == kAway && y == kAway;
        if (leftHanded) placement = glm::scale(placement, {1, -1, 1});
        add("equipment", "pumps", "PUMP", shapes_.pump, kMachine, placement);
        addFlange(glm::translate(placement, {0.95F, 0, 0.55F}), kMachine);
      }
    }
  }

  /// Pipes above one floor's aisle, which step up and down as they go.
  void extendRack(Mesh& rack, float floorZ) {
    constexpr float kHalfWidth = 2.6F, kPitch = 0.2F;
    for (float y = kAisleY - kHalfWidth; y < kAisleY + kHalfWidth; y += kPitch) {
      float z = floorZ + 3.4F;
      std::vector<vec3> corners{{0, y, z}};
      for (float x = between(1, 3); x < kUnitLength - 1; x += between(1.5F, 4)) {
        corners.emplace_back(x, y, z);
        z = floorZ + (z > floorZ + 3.6F ? between(3.0F, 3.5F) : between(3.8F, 4.3F));
        corners.emplace_back(x, y, z);
      }
      corners.emplace_back(kUnitLength, y, z);
      rack.addPipe(corners, between(0.025F, 0.08F), 18, 7);
    }
  }

  int number_;
  std::mt19937 random_;
  Catalogue shapes_ = makeCatalogue();
  Unit unit_;
  std::map<std::string, int> tagCounts_;
};

}  // namespace

Unit buildUnit(int number, int floors) { return UnitBuilder(number).build(floors); }

}  // namespace gangway::bench
