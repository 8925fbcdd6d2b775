#pragma once

#include "libbase/colour.h"

namespace gangway::demo {

constexpr Colour kWhite{240, 240, 235};
constexpr Colour kCladding{208, 214, 220};
constexpr Colour kGalvanised{150, 158, 165};
constexpr Colour kDarkMetal{72, 77, 84};
constexpr Colour kBlack{38, 40, 43};
constexpr Colour kSteelBlue{78, 116, 160};
constexpr Colour kYellow{246, 192, 36};
constexpr Colour kOrange{232, 122, 42};
constexpr Colour kRed{200, 52, 44};
constexpr Colour kGreen{58, 148, 96};
constexpr Colour kTeal{40, 142, 156};
constexpr Colour kBlue{48, 116, 200};
constexpr Colour kViolet{134, 100, 172};
constexpr Colour kCream{226, 214, 180};
constexpr Colour kBrown{120, 88, 62};
constexpr Colour kConcrete{176, 173, 165};
constexpr Colour kPaving{198, 195, 186};
constexpr Colour kGravel{186, 174, 150};
constexpr Colour kAsphalt{84, 87, 93};
constexpr Colour kGrass{124, 156, 92};
constexpr Colour kLeaves{78, 126, 72};
constexpr Colour kGlass{110, 170, 205, 110};
constexpr Colour kChainLink{150, 158, 165, 80};
constexpr Colour kWater{60, 130, 160, 190};

}  // namespace gangway::demo
