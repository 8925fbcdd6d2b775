#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/ply/header.h"

namespace gangway::packing::ply {

/// What a property means, whichever of its many names it has.
enum Role : std::uint8_t {
  kX,
  kY,
  kZ,
  kNormalX,
  kNormalY,
  kNormalZ,
  kRed,
  kGreen,
  kBlue,
  kAlpha,
  kPackedColour,
  kU,
  kV,
  kMaterial,
  kTextureNumber,
  kIndexList,
  kTexturePointList,
  kUnused,
  kRoleCount
};

[[nodiscard]] Role roleOf(const Property& property);

/// One vertex, face or other item of an element, by the roles of its properties.
class Record {
 public:
  explicit Record(const Element& element);

  [[nodiscard]] bool has(Role role) const { return present_[role]; }
  [[nodiscard]] double operator[](Role role) const { return scalars_[role]; }
  [[nodiscard]] glm::dvec3 vectorFrom(Role x) const { return {scalars_[x], scalars_[x + 1], scalars_[x + 2]}; }
  [[nodiscard]] bool hasColour() const { return (has(kRed) && has(kGreen) && has(kBlue)) || has(kPackedColour); }
  [[nodiscard]] Colour colour();
  [[nodiscard]] const std::vector<double>& texturePoints() const { return texturePoints_; }

  /// Reads the next item. Its vertex numbers go to `takeIndex` one by one, since a strip may hold the whole mesh.
  template <class Values, class TakeIndex>
  void read(Values& values, TakeIndex takeIndex) {
    for (const Field& field : fields_) {
      if (!field.isList) {
        scalars_[field.role] = values.take(field.type);
        continue;
      }
      const std::int64_t length = values.takeWhole(field.countType);
      if (length < 0) refuseLength(length);
      if (field.role == kIndexList) {
        for (std::int64_t i = 0; i < length; ++i) takeIndex(values.takeWhole(field.type));
        continue;
      }
      if (field.role == kTexturePointList) startTexturePoints(length);
      for (std::int64_t i = 0; i < length; ++i) {
        const double value = values.take(field.type);
        if (field.role == kTexturePointList) texturePoints_.push_back(value);
      }
    }
  }

 private:
  struct Field {
    Role role = kUnused;
    Type type = Type::kFloat;
    bool isList = false;
    Type countType = Type::kUint8;
  };

  [[noreturn]] static void refuseLength(std::int64_t stated);
  void startTexturePoints(std::uint64_t length);

  std::vector<Field> fields_;
  std::array<bool, kRoleCount> present_{};
  std::array<Type, kRoleCount> types_{};
  std::array<double, kRoleCount> scalars_{};
  std::vector<double> texturePoints_;
  bool floatsReach255_ = false;
};

}  // namespace gangway::packing::ply
