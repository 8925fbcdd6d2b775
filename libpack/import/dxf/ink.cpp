#include "libpack/import/dxf/ink.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace gangway::packing::dxf {
namespace {

constexpr int kIndexCode = 62;
constexpr int kTrueColourCode = 420;
constexpr int kTransparencyCode = 440;
constexpr int kByBlockIndex = 0;
constexpr int kByLayerIndex = 256;
constexpr int kByBlockTransparency = 0x01000000;
constexpr int kOwnTransparency = 0x02000000;

Colour colourOfRgb(int rgb) {
  return {static_cast<std::uint8_t>(rgb >> 16), static_cast<std::uint8_t>(rgb >> 8), static_cast<std::uint8_t>(rgb)};
}

/// The AutoCAD Color Index. From 10 to 249 it is 24 hues, each in five shades, full and pale by turns.
Colour colourOfIndex(int index) {
  constexpr std::array kNamed{0, 0xFF0000, 0xFFFF00, 0x00FF00, 0x00FFFF, 0x0000FF, 0xFF00FF, 0, 0x808080, 0xC0C0C0};
  constexpr std::array kGreys{0x333333, 0x5B5B5B, 0x848484, 0xADADAD, 0xD6D6D6, 0xFFFFFF};
  constexpr std::array kShades{1.0, 0.8, 0.6, 0.5, 0.3};
  // 7 is whichever of black and white stands out from the background.
  if (index < 1 || index == 7 || index > 255) return {};
  if (index < 10) return colourOfRgb(kNamed[index]);
  if (index >= 250) return colourOfRgb(kGreys[index - 250]);
  const int hue = index / 10 - 1;
  const double saturation = index % 2 == 0 ? 1 : 0.5;
  const auto channel = [&](int sextant) {
    const double turn = std::fmod(sextant + hue / 4.0, 6);
    return kShades[index % 10 / 2] * (1 - saturation * std::clamp(std::min(turn, 4 - turn), 0.0, 1.0));
  };
  return colourFromSrgb({channel(5), channel(3), channel(1), 1});
}

}  // namespace

Colour Ink::resolve(Colour layer, Colour block) const {
  const auto pick = [&](From from) { return from == From::kLayer ? layer : from == From::kBlock ? block : own; };
  Colour colour = pick(hueFrom);
  colour.alpha = pick(opacityFrom).alpha;
  return colour;
}

Ink inkOf(const Record& record, Ink otherwise) {
  Ink ink = otherwise;
  if (record.find(kTrueColourCode)) {
    ink.hueFrom = Ink::From::kItself;
    ink.own = colourOfRgb(record.integer(kTrueColourCode));
  } else if (const int index = record.integer(kIndexCode, kByLayerIndex); index != kByLayerIndex) {
    ink.hueFrom = index == kByBlockIndex ? Ink::From::kBlock : Ink::From::kItself;
    // A layer that is switched off has its index negated.
    ink.own = colourOfIndex(std::abs(index));
  }
  const int transparency = record.integer(kTransparencyCode);
  if (transparency == kByBlockTransparency) ink.opacityFrom = Ink::From::kBlock;
  if ((transparency & kOwnTransparency) != 0) ink.opacityFrom = Ink::From::kItself;
  ink.own.alpha =
      (transparency & kOwnTransparency) != 0 ? static_cast<std::uint8_t>(transparency) : otherwise.own.alpha;
  return ink;
}

Colour colourOfLayer(const Record& layer) {
  Colour colour = inkOf(layer).resolve({}, {});
  // A layer keeps its transparency in extended data: the application's name, and then the value.
  const auto name = std::ranges::find(layer.tags, "AcCmTransparency", &Tag::text);
  if (name != layer.tags.end() && name + 1 != layer.tags.end()) {
    const int transparency = toInteger(name[1].number);
    if ((transparency & kOwnTransparency) != 0) colour.alpha = static_cast<std::uint8_t>(transparency);
  }
  return colour;
}

}  // namespace gangway::packing::dxf
