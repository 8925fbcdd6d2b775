#pragma once

#include "libpack/import/cad/ifc/model.h"

namespace gangway::packing {

// A style that is damaged counts as none: the element is still drawn.

/// The surface colour that a representation item is styled with.
[[nodiscard]] std::optional<Colour> colourOfItem(const Instance& item, const IfcRelations& relations);

/// The colour of a product's unstyled items: its material's, or else one that suits its type.
[[nodiscard]] Colour colourOfProduct(const Instance& product, const IfcRelations& relations);

}  // namespace gangway::packing
