#pragma once

#include <unordered_map>

#include "libpack/import/cad/ifc/body.h"
#include "libpack/import/cad/ifc/element.h"
#include "libpack/import/cad/ifc/solids.h"

namespace gangway::packing {

/// The built-in reader: makes elements from their items, and cuts their openings.
class ElementBuilder {
 public:
  /// Both must outlive it. The sink is given each shared item once.
  ElementBuilder(const IfcModel& model, Sink& sink) : model_(model), sink_(sink) {}

  [[nodiscard]] ElementGeometry build(const Instance& product, const std::vector<BodyItem>& body);

 private:
  struct SharedItem {
    std::optional<ShapeId> shape;
    bool hasOwnColours = false;
    std::string fault;
  };

  [[nodiscard]] Solids openingsOf(const Instance& product, const glm::dmat4& placement, std::string& fault) const;
  [[nodiscard]] const SharedItem& sharedItem(const Instance& item);
  void addItem(const BodyItem& item, const Solids& openings, ElementGeometry::Piece piece, ElementGeometry& geometry);

  const IfcModel& model_;
  Sink& sink_;
  std::unordered_map<InstanceId, SharedItem> shared_;
};

}  // namespace gangway::packing
