#pragma once

#include <cstdint>

#include "libbase/colour.h"
#include "libpack/import/dxf/records.h"

namespace gangway::packing::dxf {

/// A colour as an entity gives it: its hue and its opacity may each come from its layer, or from the block reference
/// that places it.
struct Ink {
  enum class From : std::uint8_t { kLayer, kBlock, kItself };

  From hueFrom = From::kLayer;
  From opacityFrom = From::kLayer;
  Colour own;

  [[nodiscard]] Colour resolve(Colour layer, Colour block) const;
};

/// `otherwise` gives what the record does not.
[[nodiscard]] Ink inkOf(const Record& record, Ink otherwise = {});

[[nodiscard]] Colour colourOfLayer(const Record& layer);

}  // namespace gangway::packing::dxf
