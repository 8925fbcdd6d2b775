#include "libpack/import/mesh/ply/record.h"

#include <fmt/core.h>

#include <bit>
#include <cmath>

#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/common/problems.h"

namespace gangway::packing::ply {
namespace {

constexpr std::array kRolesByName = std::to_array<std::pair<std::string_view, Role>>({{"x", kX},
                                                                                      {"y", kY},
                                                                                      {"z", kZ},
                                                                                      {"nx", kNormalX},
                                                                                      {"ny", kNormalY},
                                                                                      {"nz", kNormalZ},
                                                                                      {"normal_x", kNormalX},
                                                                                      {"normal_y", kNormalY},
                                                                                      {"normal_z", kNormalZ},
                                                                                      {"red", kRed},
                                                                                      {"green", kGreen},
                                                                                      {"blue", kBlue},
                                                                                      {"alpha", kAlpha},
                                                                                      {"r", kRed},
                                                                                      {"g", kGreen},
                                                                                      {"b", kBlue},
                                                                                      {"a", kAlpha},
                                                                                      {"diffuse_red", kRed},
                                                                                      {"diffuse_green", kGreen},
                                                                                      {"diffuse_blue", kBlue},
                                                                                      {"diffuse_alpha", kAlpha},
                                                                                      {"opacity", kAlpha},
                                                                                      {"rgb", kPackedColour},
                                                                                      {"rgba", kPackedColour},
                                                                                      {"u", kU},
                                                                                      {"v", kV},
                                                                                      {"s", kU},
                                                                                      {"t", kV},
                                                                                      {"texture_u", kU},
                                                                                      {"texture_v", kV},
                                                                                      {"texture_s", kU},
                                                                                      {"texture_t", kV},
                                                                                      {"material_index", kMaterial},
                                                                                      {"texnumber", kTextureNumber},
                                                                                      {"vertex_indices", kIndexList},
                                                                                      {"vertex_index", kIndexList},
                                                                                      {"vertex_indexes", kIndexList},
                                                                                      {"vertex_ids", kIndexList},
                                                                                      {"vertices", kIndexList},
                                                                                      {"indices", kIndexList},
                                                                                      {"texcoord", kTexturePointList}});

std::uint8_t toByte(double channel) { return channel > 0 ? static_cast<std::uint8_t>(std::min(channel, 255.0)) : 0; }

}  // namespace

Role roleOf(const Property& property) {
  for (const auto& [name, role] : kRolesByName) {
    if (name == property.name && property.isList == (role >= kIndexList)) return role;
  }
  return kUnused;
}

Record::Record(const Element& element) {
  for (const Property& property : element.properties) {
    const Role role = has(roleOf(property)) ? kUnused : roleOf(property);
    fields_.push_back({role, property.type, property.isList, property.countType});
    present_[role] = true;
    types_[role] = property.type;
  }
}

Colour Record::colour() {
  if (!has(kRed)) {
    // The Point Cloud Library packs the channels into 32 bits, which it may then call a float.
    const double packed = scalars_[kPackedColour];
    const std::uint32_t bits = types_[kPackedColour] == Type::kFloat
                                   ? std::bit_cast<std::uint32_t>(static_cast<float>(packed))
                                   : static_cast<std::uint32_t>(std::llround(packed));
    return {static_cast<std::uint8_t>(bits >> 16), static_cast<std::uint8_t>(bits >> 8),
            static_cast<std::uint8_t>(bits)};
  }
  floatsReach255_ = floatsReach255_ || (types_[kRed] >= Type::kFloat && ColourScale::reaches255({vectorFrom(kRed), 0}));
  const auto channel = [&](Role role) {
    if (types_[role] < Type::kFloat)
      return toByte(types_[role] == Type::kUint16 ? scalars_[role] / 256 : scalars_[role]);
    return toByte(scalars_[role] * (floatsReach255_ ? 1 : 255) + 0.5);
  };
  return opaqueIfInvisible(
      {channel(kRed), channel(kGreen), channel(kBlue), has(kAlpha) ? channel(kAlpha) : Colour().alpha});
}

void Record::refuseLength(std::int64_t stated) {
  throw BadContent(fmt::format("{} is not the length of a list", stated));
}

void Record::startTexturePoints(std::uint64_t length) {
  checkCornerCount(length / 2);
  texturePoints_.clear();
}

}  // namespace gangway::packing::ply
