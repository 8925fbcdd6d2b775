#include "viewer/desktop/gui/typesetter.h"

#include <glad/gl.h>
// GL comes first.
#include <backends/imgui_impl_opengl3.h>
#include <imgui.h>

#include <algorithm>
#include <cmath>

#include "librender/gl/scene_lock.h"

namespace gangway::viewer::desktop {
namespace {

constexpr float kEmPixels = 13;
constexpr float kLinePixels = 17;
constexpr float kBaselinePixels = 13;
/// Room for about 4,000 Chinese characters, which is more than a screen holds.
constexpr float kTextureSidePixels = 1000;
/// The private characters below the icons.
constexpr char32_t kFirstLent = 0xE000;
constexpr char32_t kEndOfLent = 0xF000;
constexpr std::size_t kMostSettings = 4096;
/// No panel has room for more, and a longer text could fill the texture by itself.
constexpr std::size_t kMostCharacters = 2000;
constexpr char32_t kReplacement = 0xFFFD;

int scaled(float pixels, float scale) { return static_cast<int>(std::lround(pixels * scale)); }

/// Whether a character looks the same beside any other, and runs from left to right: Latin, Greek, Cyrillic,
/// punctuation, symbols, Chinese, Japanese, composed Korean and the icons.
bool standsAlone(char32_t c) {
  const auto within = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  return c < 0x300 || within(0x370, 0x482) || within(0x48A, 0x52F) || within(0x1E00, 0x1FFF) ||
         within(0x2010, 0x2027) || within(0x2030, 0x205E) || within(0x2100, 0x2BFF) || within(0x3000, 0x3029) ||
         within(0x3041, 0x3096) || within(0x30A0, 0x9FFF) || within(0xAC00, 0xD7A3) || within(0xF000, 0xF2FF) ||
         within(0xFF01, 0xFFEE) || c == kReplacement;
}

bool isPlain(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return (c >= ' ' && c <= '~') || c == '\n'; });
}

}  // namespace

Typesetter::Typesetter(float scale)
    : typefaces_(scaled(kEmPixels, scale)),
      baselinePixels_(scaled(kBaselinePixels, scale)),
      sidePixels_(scaled(kTextureSidePixels, scale)) {
  ImFontAtlas& atlas = *ImGui::GetIO().Fonts;
  ImGui_ImplOpenGL3_DestroyFontsTexture();
  atlas.Clear();
  atlas.Flags = ImFontAtlasFlags_NoMouseCursors | ImFontAtlasFlags_NoPowerOfTwoHeight;
  atlas.TexDesiredWidth = sidePixels_ + 8;
  // ImGui's own font only makes the object, and gives it a height.
  ImFontConfig config;
  config.SizePixels = static_cast<float>(scaled(kLinePixels, scale));
  font_ = atlas.AddFontDefault(&config);
  const int square = atlas.AddCustomRectRegular(sidePixels_, sidePixels_);
  render::gl::SceneLock::runAlone(ImGui_ImplOpenGL3_CreateFontsTexture);
  corner_ = {atlas.GetCustomRectByIndex(square)->X, atlas.GetCustomRectByIndex(square)->Y};
  font_->FallbackChar = kReplacement;
  font_->EllipsisChar = U'…';
  ImGui::GetIO().UserData = this;
  reset();
}

void Typesetter::reset() {
  font_->Glyphs.clear();
  pen_ = {0, 0};
  shelfPixels_ = 0;
  full_ = false;
  loaded_.assign(0x10000, false);
  lent_.clear();
  settings_.clear();
  for (char32_t character = ' '; character <= '~'; ++character) ensure(character);
  // What the viewer's own labels use.
  for (const char32_t character : std::u32string_view(U"\uFFFD…·Δ°×")) ensure(character);
  publish();
}

bool Typesetter::tidy() {
  if (settings_.size() > kMostSettings) settings_.clear();
  if (!full_) return false;
  reset();
  return true;
}

void Typesetter::add(char32_t character, const SetGlyph& glyph) {
  const GlyphImage image = typefaces_.draw(glyph);
  // A clear border keeps filtering from reaching the neighbours.
  const glm::ivec2 slot = image.size + 2;
  if (pen_.x + slot.x > sidePixels_) {
    pen_ = {0, pen_.y + shelfPixels_};
    shelfPixels_ = 0;
  }
  full_ = full_ || pen_.y + slot.y > sidePixels_ || slot.x > sidePixels_;
  if (full_) return;
  std::vector<ImU32> texels(static_cast<std::size_t>(slot.x) * slot.y, IM_COL32(255, 255, 255, 0));
  for (int y = 0; y < image.size.y; ++y) {
    for (int x = 0; x < image.size.x; ++x) {
      texels[(y + 1) * slot.x + x + 1] = IM_COL32(255, 255, 255, image.coverage[y * image.size.x + x]);
    }
  }
  const ImFontAtlas& atlas = *font_->ContainerAtlas;
  const glm::ivec2 place = corner_ + pen_;
  glTextureSubImage2D(static_cast<GLuint>(reinterpret_cast<std::uintptr_t>(atlas.TexID)), 0, place.x, place.y, slot.x,
                      slot.y, GL_RGBA, GL_UNSIGNED_BYTE, texels.data());
  pen_.x += slot.x;
  shelfPixels_ = std::max(shelfPixels_, slot.y);

  const glm::vec2 texel(atlas.TexUvScale.x, atlas.TexUvScale.y);
  const glm::vec2 from = image.offset + glm::ivec2(0, baselinePixels_);
  const glm::vec2 to = from + glm::vec2(image.size);
  const glm::vec2 uvFrom = glm::vec2(place + 1) * texel;
  const glm::vec2 uvTo = glm::vec2(place + 1 + image.size) * texel;
  font_->AddGlyph(nullptr, static_cast<ImWchar>(character), from.x, from.y, to.x, to.y, uvFrom.x, uvFrom.y, uvTo.x,
                  uvTo.y, static_cast<float>(glyph.advance));
}

void Typesetter::ensure(char32_t character) {
  if (loaded_[character]) return;
  loaded_[character] = true;
  add(character, typefaces_.glyphOf(character));
}

void Typesetter::publish() {
  if (font_->DirtyLookupTables) font_->BuildLookupTable();
}

void Typesetter::setLine(std::u32string_view line, std::string& out) {
  if (std::ranges::all_of(line, standsAlone)) {
    for (const char32_t character : line) {
      ensure(character);
      appendUtf8(out, character);
    }
    return;
  }
  const SetGlyph space = typefaces_.glyphOf(' ');
  for (const SetGlyph& glyph : typefaces_.shape(line)) {
    // ImGui breaks lines at real spaces only.
    if (glyph == space) {
      out += ' ';
      continue;
    }
    const auto [place, added] = lent_.try_emplace(glyph, kFirstLent + lent_.size());
    full_ = full_ || place->second >= kEndOfLent;
    if (added && !full_) add(place->second, glyph);
    appendUtf8(out, place->second < kEndOfLent ? place->second : kReplacement);
  }
}

std::string Typesetter::set(std::string_view text) {
  if (isPlain(text) && text.size() <= kMostCharacters) return std::string(text);
  const auto [place, added] = settings_.try_emplace(std::string(text));
  if (!added) return place->second;
  std::u32string characters = charactersOf(text);
  if (characters.size() > kMostCharacters) characters.replace(kMostCharacters, std::u32string::npos, U"…");
  for (char32_t& character : characters) {
    if ((character < ' ' && character != '\n') || (character >= 0x7F && character < 0xA0)) character = ' ';
  }
  for (std::size_t start = 0; start <= characters.size();) {
    const std::size_t end = std::min(characters.find('\n', start), characters.size());
    if (start > 0) place->second += '\n';
    setLine(std::u32string_view(characters).substr(start, end - start), place->second);
    start = end + 1;
  }
  publish();
  return place->second;
}

void Typesetter::load(std::string_view text) {
  if (isPlain(text)) return;
  for (const char32_t character : charactersOf(text).substr(0, kMostCharacters)) {
    const bool lendable = character >= kFirstLent && character < kEndOfLent;
    if (character >= 0xA0 && character < loaded_.size() && !lendable) ensure(character);
  }
  publish();
}

Typesetter& currentTypesetter() { return *static_cast<Typesetter*>(ImGui::GetIO().UserData); }

std::string typeset(std::string_view text) { return currentTypesetter().set(text); }

}  // namespace gangway::viewer::desktop
