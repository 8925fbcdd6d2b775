#include "viewer/web/webgl/objects.h"

#include <fmt/format.h>

#include <array>

#include "libbase/geometry/camera.h"
#include "librender/frame/shading.h"
#include "viewer/web/webgl/ring.h"

namespace gangway::viewer::web::webgl {
namespace {

std::string preamble(std::string_view macro) {
  std::string text = fmt::format("#version 300 es\n#define {}\n", macro);
  for (const char* type : {"float", "int", "sampler2D", "usampler2D"})
    text += fmt::format("precision highp {};\n", type);
  text += fmt::format("const uint kRowTexels = {}u;\n", kRowTexels);
  const std::initializer_list<std::pair<const char*, double>> numbers{
      {"kNear", kNearMetres},
      {"kAmbientLight", kAmbientLight},
      {"kSkyLight", kSkyLight},
      {"kMeanLight", kMeanLight / 256.0},
      {"kMostVeilOverSurface", render::kMostVeilOverSurface},
      {"kMostVeilOverBackground", render::kMostVeilOverBackground}};
  for (const auto& [name, value] : numbers) text += fmt::format("const float {} = {:.9e};\n", name, value);
  for (const auto& [name, light] : {std::pair("kKeyLight", kKeyLight), std::pair("kFillLight", kFillLight)})
    text += fmt::format("const vec3 {} = vec3({}, {}, {});\n", name, light.x, light.y, light.z);
  return text;
}

/// Returns the compiler's messages.
std::string attach(GLuint program, GLenum stage, std::string text, std::initializer_list<std::string_view> files) {
  for (const std::string_view file : files) text += shaderText(file);
  const GLuint shader = glCreateShader(stage);
  const char* start = text.c_str();
  glShaderSource(shader, 1, &start, nullptr);
  glCompileShader(shader);
  std::array<char, 1024> log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  glAttachShader(program, shader);
  glDeleteShader(shader);
  return log.data();
}

}  // namespace

void activate(Unit unit) { glActiveTexture(GL_TEXTURE0 + static_cast<GLenum>(unit)); }

Texture textureAt(Unit unit, GLenum format, glm::ivec2 size) {
  Texture texture;
  activate(unit);
  glBindTexture(GL_TEXTURE_2D, texture.name());
  glTexStorage2D(GL_TEXTURE_2D, 1, format, size.x, size.y);
  for (const GLenum filter : {GL_TEXTURE_MIN_FILTER, GL_TEXTURE_MAG_FILTER})
    glTexParameteri(GL_TEXTURE_2D, filter, GL_NEAREST);
  if (glGetError() != GL_NO_ERROR) throw Refusal(fmt::format("it has no room for {}x{} texels", size.x, size.y));
  return texture;
}

Program::Program(std::initializer_list<std::string_view> vertexFiles, std::string_view fragmentFile,
                 std::string_view macro) {
  const std::string messages = attach(name_, GL_VERTEX_SHADER, preamble(macro), vertexFiles) +
                               attach(name_, GL_FRAGMENT_SHADER, preamble(macro), {fragmentFile});
  glLinkProgram(name_);
  GLint linked = GL_FALSE;
  glGetProgramiv(name_, GL_LINK_STATUS, &linked);
  if (linked == GL_FALSE) {
    std::array<char, 1024> log{};
    glGetProgramInfoLog(name_, log.size(), nullptr, log.data());
    glDeleteProgram(name_);
    throw Refusal(fmt::format("it refused the shaders of {} ({}{})", fragmentFile, messages, log.data()));
  }
  use();
  GLint unit = 0;
  for (const char* sampler : {"ring", "palettes", "colours", "depths", "veil"}) glUniform1i((*this)[sampler], unit++);
}

}  // namespace gangway::viewer::web::webgl
