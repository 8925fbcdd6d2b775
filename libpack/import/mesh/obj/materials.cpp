#include "libpack/import/mesh/obj/materials.h"

#include <fmt/core.h>

#include "libbase/file_error.h"
#include "libbase/text/folding.h"
#include "libpack/import/mesh/common/text_numbers.h"
#include "libpack/import/mesh/obj/statements.h"
#include "libpack/import/text/references.h"

namespace gangway::packing::obj {
namespace {

/// Removes options like `-s 1 1 1` and `-clamp on` from before a texture's file name. Returns whether it clamps.
bool takeTextureOptions(std::string_view& arguments) {
  bool clamps = false;
  for (skipSpaces(arguments); arguments.starts_with('-'); skipSpaces(arguments)) {
    const std::string_view option = takeWord(arguments);
    const std::string_view value = takeWord(arguments);
    clamps = clamps || (isKeyword(option, "-clamp") && isKeyword(value, "on"));
    double further = 0;
    while (NumberParser().take(arguments, further)) {
    }
  }
  return clamps;
}

}  // namespace

void Materials::addLibraries(const std::string& names) {
  namedLibrary_ = true;
  if (const auto file = findReference(context_.file, names, context_.decoder)) return readLibrary(*file);
  std::string missing;
  std::string_view rest = names;
  for (std::string_view name = takeWord(rest); !name.empty(); name = takeWord(rest)) {
    if (const auto file = findReference(context_.file, unquoted(name), context_.decoder)) {
      readLibrary(*file);
    } else {
      missing += fmt::format("{}{}", missing.empty() ? "" : " ", name);
    }
  }
  if (missing.empty()) return;
  missedLibrary_ = true;
  warnOnce(context_.log, fmt::format("the material library \"{}\" is missing, so its materials are grey", missing));
}

void Materials::readLibrary(const std::filesystem::path& file) {
  if (!libraries_.insert(file).second) return;
  const std::string shownName = context_.decoder.decode(file.filename().native());
  const auto giveUp = [&](const std::string& cause) {
    missedLibrary_ = true;
    warnOnce(context_.log, fmt::format("the material library \"{}\" cannot be read: {}", shownName, cause));
  };
  try {
    Statements statements(file, context_.decoder);
    Material* material = nullptr;
    for (std::string_view keyword, arguments; statements.next(keyword, arguments);) {
      if (isKeyword(keyword, "newmtl")) {
        const std::string name = nameIn(arguments);
        material = &(materials_[name] = {.library = file});
        spellings_.emplace(folded(name), name);
      } else if (material != nullptr) {
        try {
          readStatement(keyword, arguments, *material);
        } catch (const BadContent& problem) {
          warnOnce(context_.log,
                   fmt::format("{} of \"{}\" is skipped: {}", statements.lines().place(), shownName, problem.what()));
        }
      }
    }
    warnOfDecimalCommas(context_.log, numbers_);
  } catch (const BadContent& problem) {
    giveUp(problem.what());
  } catch (const FileError& error) {
    giveUp(error.causeAndRemedy());
  }
}

void Materials::readStatement(std::string_view keyword, std::string_view arguments, Material& material) {
  if (isKeyword(keyword, "kd")) {
    glm::dvec3 channels(takeNumber(numbers_, arguments));
    if (!isFinished(arguments))
      channels = {channels.r, takeNumber(numbers_, arguments), takeNumber(numbers_, arguments)};
    material.diffuse = ColourScale().colourOf({channels, -1});
  } else if (isKeyword(keyword, "d")) {
    if (arguments.starts_with("-halo")) takeWord(arguments);
    material.dissolve = takeNumber(numbers_, arguments);
  } else if (isKeyword(keyword, "tr")) {
    material.transparency = takeNumber(numbers_, arguments);
  } else if (isKeyword(keyword, "map_kd")) {
    material.clampsTexture = takeTextureOptions(arguments);
    material.texture = nameIn(arguments);
  } else if (!keyword.starts_with('#') && (!isAscii(keyword) || keyword.find_first_of(",;") != std::string::npos)) {
    throw BadContent(quotedText(keyword) + " is not a keyword");
  }
}

const Materials::Material* Materials::lookUp(const std::string& name) {
  if (!namedLibrary_) {
    namedLibrary_ = true;
    if (const auto file = findReference(context_.file, context_.file.stem().native() + ".mtl", context_.decoder))
      readLibrary(*file);
  }
  if (const auto exact = materials_.find(name); exact != materials_.end()) return &exact->second;
  if (const auto near = spellings_.find(folded(name)); near != spellings_.end()) return &materials_[near->second];
  if (!missedLibrary_)
    warnOnce(context_.log, fmt::format("material {} is not defined, so it is grey", quotedText(name)));
  return nullptr;
}

Finish Materials::find(const std::string& name) {
  const Material* material = name.empty() || name == "(null)" ? nullptr : lookUp(name);
  if (material == nullptr) return {};
  Finish finish{.colour = material->diffuse};
  finish.colour.alpha =
      colourFromSrgb(glm::dvec4(material->dissolve.value_or(1 - material->transparency.value_or(0)))).alpha;
  finish.colour = opaqueIfInvisible(finish.colour);
  if (!material->texture.empty()) finish.texture = textures_.findFile(material->library, material->texture);
  if (material->clampsTexture) finish.wraps.fill(TextureWrap::kClamp);
  return finish;
}

}  // namespace gangway::packing::obj
