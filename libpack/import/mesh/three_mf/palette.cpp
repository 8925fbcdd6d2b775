#include "libpack/import/mesh/three_mf/palette.h"

#include <fmt/core.h>

#include <charconv>

#include "libpack/import/mesh/common/text_numbers.h"

namespace gangway::packing::three_mf {
namespace {

/// #RRGGBB or #RRGGBBAA.
Colour colourFrom(std::string_view text) {
  text = trimmed(text);
  std::uint32_t bits = 0;
  const char* end = text.data() + text.size();
  if ((text.size() != 7 && text.size() != 9) || text[0] != '#' || std::from_chars(&text[1], end, bits, 16).ptr != end) {
    throw BadContent(quotedText(text) + " is not a colour");
  }
  if (text.size() == 7) bits = bits << 8 | 0xFF;
  const auto byte = [&](int shift) { return static_cast<std::uint8_t>(bits >> shift); };
  return {byte(24), byte(16), byte(8), byte(0)};
}

std::vector<std::uint32_t> wholesFrom(std::string_view text) {
  std::vector<std::uint32_t> wholes;
  for (std::string_view word = takeWord(text); !word.empty(); word = takeWord(text)) {
    const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), wholes.emplace_back());
    if (error != std::errc() || stop != word.data() + word.size())
      throw BadContent(quotedText(word) + " is not an index");
  }
  return wholes;
}

TextureWrap wrapFrom(const std::string& style) {
  if (style == "mirror") return TextureWrap::kMirror;
  return style == "clamp" || style == "none" ? TextureWrap::kClamp : TextureWrap::kRepeat;
}

}  // namespace

void Palette::startModel() {
  group_ = nullptr;
  groups_.clear();
  imagesById_.clear();
}

void Palette::read(const Tag& tag) {
  const std::string_view name = tag.name();
  if (name == "base") {
    add({.colour = colourFrom(tag.required("displaycolor"))});
  } else if (name == "color") {
    add({.colour = colourFrom(tag.required("color"))});
  } else if (name == "tex2coord") {
    std::string_view u = tag.required("u");
    std::string_view v = tag.required("v");
    add({.texturePoint = {takeNumber(numbers_, u), takeNumber(numbers_, v)}, .image = image_});
  } else if (name == "composite") {
    add(mix(tag.required("values")));
  } else if (name == "multi") {
    add(layer(tag.required("pindices")));
  } else if (name == "texture2d") {
    imagesById_[tag.whole("id")] = static_cast<std::int32_t>(images_.size());
    images_.push_back({tag.text("path"), {wrapFrom(tag.text("tilestyleu")), wrapFrom(tag.text("tilestylev"))}});
  } else if (name == "basematerials" || name == "colorgroup" || name == "texture2dgroup" ||
             name == "compositematerials" || name == "multiproperties") {
    startGroup(tag);
  }
}

void Palette::startGroup(const Tag& tag) {
  const auto image = tag.find("texid") ? imagesById_.find(tag.whole("texid")) : imagesById_.end();
  image_ = image == imagesById_.end() ? -1 : image->second;
  layers_ = wholesFrom(tag.text("pids"));
  ingredients_.clear();
  for (const std::uint32_t member : wholesFrom(tag.text("matindices"))) {
    ingredients_.push_back(swatchOf(tag.whole("matid"), member).colour);
  }
  group_ = &(groups_[tag.whole("id")] = {.first = swatches_.size()});
}

void Palette::add(const Swatch& swatch) {
  if (group_ == nullptr) throw BadContent("a colour lies outside any group");
  swatches_.append(swatch);
  ++group_->count;
}

std::uint64_t Palette::find(std::uint32_t group, std::uint32_t member) const {
  const auto found = groups_.find(group);
  if (found == groups_.end()) return kNoSwatch;
  if (member < found->second.count) return found->second.first + member;
  throw BadContent(fmt::format("it uses property {} of group {}, which has {}", member, group, found->second.count));
}

Swatch Palette::swatchOf(std::uint32_t group, std::uint32_t member) {
  const std::uint64_t row = find(group, member);
  return row == kNoSwatch ? Swatch{} : swatch(row);
}

Swatch Palette::mix(std::string_view shares) {
  glm::dvec4 sum{};
  double total = 0;
  for (const Colour ingredient : ingredients_) {
    const double share = trimmed(shares).empty() ? 0 : takeNumber(numbers_, shares);
    sum += share * linearOf(ingredient);
    total += share;
  }
  return {.colour = total > 0 ? colourFromLinear(sum / total) : Colour()};
}

/// Each layer covers those below it by its alpha. A texture stands for the whole stack.
Swatch Palette::layer(std::string_view members) {
  std::vector<std::uint32_t> chosen = wholesFrom(members);
  chosen.resize(layers_.size());
  Swatch stack;
  for (std::size_t i = 0; i < layers_.size(); ++i) {
    const Swatch top = swatchOf(layers_[i], chosen[i]);
    if (i == 0 || top.image >= 0) {
      stack = top;
      continue;
    }
    const glm::dvec4 over = linearOf(top.colour);
    stack.colour = colourFromLinear(glm::mix(linearOf(stack.colour), glm::dvec4(glm::dvec3(over), 1), over.a));
  }
  return stack;
}

}  // namespace gangway::packing::three_mf
