#pragma once

#include <map>
#include <vector>

#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/three_mf/xml.h"
#include "libpack/import/text/number_parser.h"

namespace gangway::packing::three_mf {

/// What a triangle's corner may be given: a colour, or a point in a texture.
struct Swatch {
  Colour colour;
  glm::vec2 texturePoint{};
  /// A place in `Palette::images`, or -1.
  std::int32_t image = -1;
};

struct Image {
  std::string entry;
  TextureWraps wraps{};
};

/// The materials, colours and textures of a package, in one table. Methods throw BadContent.
class Palette {
 public:
  static constexpr std::uint64_t kNoSwatch = UINT64_MAX;

  explicit Palette(const std::filesystem::path& scratch) : swatches_(scratch / "swatches", kAttributeBudgetBytes) {}

  /// Resource ids hold only within one model file.
  void startModel();
  /// Takes the tag if it defines a group of properties, or a member of one.
  void read(const Tag& tag);

  /// The row for a member of a group. kNoSwatch if the group is unknown.
  [[nodiscard]] std::uint64_t find(std::uint32_t group, std::uint32_t member) const;
  [[nodiscard]] Swatch swatch(std::uint64_t row) { return swatches_.at(row); }
  [[nodiscard]] const Image& image(std::int32_t place) const { return images_[place]; }

 private:
  struct Group {
    std::uint64_t first = 0;
    std::uint64_t count = 0;
  };

  void startGroup(const Tag& tag);
  void add(const Swatch& swatch);
  Swatch swatchOf(std::uint32_t group, std::uint32_t member);
  Swatch mix(std::string_view shares);
  Swatch layer(std::string_view members);

  SpillTable<Swatch> swatches_;
  std::vector<Image> images_;
  std::map<std::uint32_t, std::int32_t> imagesById_;
  std::map<std::uint32_t, Group> groups_;
  NumberParser numbers_;

  // Of the group that is being read.
  Group* group_ = nullptr;
  std::int32_t image_ = -1;
  /// The materials that a composite mixes.
  std::vector<Colour> ingredients_;
  /// The groups that a multiproperty stacks, bottom first.
  std::vector<std::uint32_t> layers_;
};

}  // namespace gangway::packing::three_mf
