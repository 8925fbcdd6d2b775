#pragma once

#include "demo/kit/source.h"

namespace gangway::demo {

/// A part of the site: its group in each discipline's source, all in the site's frame.
struct Area {
  Group civil;
  Group structure;
  Group equipment;
  Group piping;
  Group architecture;

  [[nodiscard]] Area area(const std::string& name) const {
    const Properties properties{{"Area", name}};
    return {civil.group(name, properties), structure.group(name, properties), equipment.group(name, properties),
            piping.group(name, properties), architecture.group(name, properties)};
  }

  /// The groups of one tagged item. All but `piping`, which must reach the rack, have their origin at `foot`.
  [[nodiscard]] Area item(const std::string& tag, const std::string& description, const Point& foot) const {
    const Properties properties{{"Tag", tag}, {"Description", description}};
    return {civil.group(tag, properties, at(foot)), structure.group(tag, properties, at(foot)),
            equipment.group(tag, properties, at(foot)), piping.group(tag, properties),
            architecture.group(tag, properties, at(foot))};
  }
};

// Each adds one part of the plant, at its place on the plot plan that grounds.cpp paves.

void addGrounds(const Area& area);
void addPipeRack(const Area& area);
void addColumns(const Area& area);
void addHeater(const Area& area);
void addFlare(const Area& area);
void addPumps(const Area& area);
void addCompressors(const Area& area);
void addExchangers(const Area& area);
void addAirCoolers(const Area& area);
void addCoolingTower(const Area& area);
void addTanks(const Area& area);
void addSpheres(const Area& area);
void addControlBuilding(const Area& area);
void addVehicles(const Area& area);

}  // namespace gangway::demo
