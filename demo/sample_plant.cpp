#include "demo/sample_plant.h"

#include "demo/kit/glb.h"
#include "demo/plant/area.h"

namespace gangway::demo {

std::vector<ExportFile> exportSamplePlant() {
  const auto discipline = [](const std::string& name) { return Group(name, {{"Discipline", name}}); };
  const Area site{discipline("Civil"), discipline("Structure"), discipline("Equipment"), discipline("Piping"),
                  discipline("Architecture")};

  const Area common = site.area("000 Site");
  addGrounds(common);
  addPipeRack(common);
  addControlBuilding(common);
  addVehicles(common);

  const Area distillation = site.area("100 Distillation");
  addColumns(distillation);
  addHeater(distillation);
  addExchangers(distillation);
  addAirCoolers(distillation);
  addPumps(distillation);
  addCompressors(distillation);

  addTanks(site.area("200 Tank farm"));
  addSpheres(site.area("300 Gas storage"));
  addCoolingTower(site.area("400 Cooling water"));
  addFlare(site.area("500 Flare"));

  return {{"architecture.glb", glbOf(site.architecture.source())},
          {"civil.glb", glbOf(site.civil.source())},
          {"equipment.glb", glbOf(site.equipment.source())},
          {"piping.glb", glbOf(site.piping.source())},
          {"structure.glb", glbOf(site.structure.source())}};
}

}  // namespace gangway::demo
