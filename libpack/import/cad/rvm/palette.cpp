#include "libpack/import/cad/rvm/palette.h"

#include <array>

namespace gangway::packing {
namespace {

// Black is lifted a little, so that shading still shows a part's form.
enum NamedColour : std::uint32_t {
  kBlack = 0x1A1A1A,
  kWhite = 0xFFFFFF,
  kWhiteSmoke = 0xF5F5F5,
  kIvory = 0xEDEDE0,
  kGrey = 0xA8A8A8,
  kLightGrey = 0xBFBFBF,
  kDarkGrey = 0x528C8C,
  kDarkSlate = 0x2F4F4F,
  kRed = 0xCC0000,
  kBrightRed = 0xFF0000,
  kCoralRed = 0xCC5B45,
  kTomato = 0xFF6347,
  kPlum = 0x8C668C,
  kDeepPink = 0xED1289,
  kPink = 0xCC919E,
  kSalmon = 0xFA8072,
  kOrange = 0xED9900,
  kBrightOrange = 0xFFA500,
  kOrangeRed = 0xFF7F00,
  kMaroon = 0x8E236B,
  kYellow = 0xCCCC00,
  kGold = 0xEDC933,
  kLightYellow = 0xEDEDD1,
  kLightGold = 0xEDE8AA,
  kYellowGreen = 0x99CC32,
  kSpringGreen = 0x00FF7F,
  kGreen = 0x00CC00,
  kForestGreen = 0x238E23,
  kDarkGreen = 0x2F4F2F,
  kCyan = 0x00EDED,
  kTurquoise = 0x00BFCC,
  kAquamarine = 0x76EDC6,
  kBlue = 0x0000CC,
  kRoyalBlue = 0x4876FF,
  kNavyBlue = 0x000080,
  kPowderBlue = 0xB0E0E6,
  kMidnight = 0x2F2F4F,
  kSteelBlue = 0x4682B4,
  kIndigo = 0x330066,
  kMauve = 0x660099,
  kViolet = 0xEE82EE,
  kMagenta = 0xDD00DD,
  kBeige = 0xF5F5DC,
  kWheat = 0xF5DEB3,
  kTan = 0xDB9370,
  kSandyBrown = 0xF4A460,
  kBrown = 0xCC2B2B,
  kKhaki = 0x9F9F5F,
  kChocolate = 0xED7621,
  kDarkBrown = 0x8B4513,
};

constexpr std::array kUserColours{
    kBlack,       kRed,       kOrange,    kYellow,    kGreen,     kCyan,     kBlue,        kMagenta,
    kBrown,       kWhite,     kSalmon,    kLightGrey, kGrey,      kPlum,     kWhiteSmoke,  kMaroon,
    kSpringGreen, kWheat,     kGold,      kRoyalBlue, kLightGold, kDeepPink, kForestGreen, kBrightOrange,
    kIvory,       kChocolate, kSteelBlue, kWhite,     kMidnight,  kNavyBlue, kPink,        kCoralRed};

constexpr std::uint32_t kFirstSystemColour = 206;
constexpr std::array kSystemColours{
    kBlack,       kWhite,        kWhiteSmoke, kIvory,       kGrey,      kLightGrey,  kDarkGrey,    kDarkSlate,
    kRed,         kBrightRed,    kCoralRed,   kTomato,      kPlum,      kDeepPink,   kPink,        kSalmon,
    kOrange,      kBrightOrange, kOrangeRed,  kMaroon,      kYellow,    kGold,       kLightYellow, kLightGold,
    kYellowGreen, kSpringGreen,  kGreen,      kForestGreen, kDarkGreen, kCyan,       kTurquoise,   kAquamarine,
    kBlue,        kRoyalBlue,    kNavyBlue,   kPowderBlue,  kMidnight,  kSteelBlue,  kIndigo,      kMauve,
    kViolet,      kMagenta,      kBeige,      kWheat,       kTan,       kSandyBrown, kBrown,       kKhaki,
    kChocolate,   kDarkBrown};

}  // namespace

Colour defaultRvmColour(std::uint32_t index) {
  if (index == 0) return {};
  const bool isSystem = index >= kFirstSystemColour && index - kFirstSystemColour < kSystemColours.size();
  // The user's colours start again after every 32.
  const NamedColour packed =
      isSystem ? kSystemColours[index - kFirstSystemColour] : kUserColours[(index - 1) % kUserColours.size()];
  const auto channel = [&](int shift) { return static_cast<std::uint8_t>(packed >> shift); };
  return {channel(16), channel(8), channel(0)};
}

}  // namespace gangway::packing
