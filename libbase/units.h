#pragma once

#include <array>
#include <string_view>

namespace gangway {

/// A unit of length.
struct Unit {
  std::string_view symbol;
  double metres = 1;
  /// How many show a length to a tenth of a millimetre or so.
  int decimals = 0;
  /// Its spellings in full, in lower case.
  std::array<std::string_view, 4> names;
};

inline constexpr Unit kMicrometre{"um", 1e-6};
inline constexpr Unit kMillimetre{"mm", 1e-3, 1, {"millimetre", "millimetres", "millimeter", "millimeters"}};
inline constexpr Unit kCentimetre{"cm", 1e-2, 2, {"centimetre", "centimetres", "centimeter", "centimeters"}};
inline constexpr Unit kMetre{"m", 1, 4, {"metre", "metres", "meter", "meters"}};
inline constexpr Unit kKilometre{"km", 1e3, 7};
inline constexpr Unit kInch{"in", 0.0254, 3, {"inch", "inches"}};
inline constexpr Unit kFoot{"ft", 0.3048, 4, {"foot", "feet"}};

/// Those that a source may be said to be in, and that lengths are shown in.
inline constexpr std::array kCommonUnits{kMillimetre, kCentimetre, kMetre, kInch, kFoot};

}  // namespace gangway
