#include "librender/gl/objects.h"

#include <fmt/core.h>

#include <array>
#include <stdexcept>

namespace gangway::render::gl {
namespace {

/// Returns the compiler's messages.
std::string attachShader(const GlProgram& program, GLenum stage, const std::string& source) {
  const GLuint shader = glCreateShader(stage);
  const std::array parts{"#version 450 core\n", source.c_str()};
  glShaderSource(shader, parts.size(), parts.data(), nullptr);
  glCompileShader(shader);
  std::array<char, 2048> log{};
  glGetShaderInfoLog(shader, log.size(), nullptr, log.data());
  glAttachShader(program.name(), shader);
  glDeleteShader(shader);
  return log.data();
}

}  // namespace

GlProgram linkProgram(const std::string& vertexSource, const std::string& fragmentSource) {
  GlProgram program;
  const std::string messages =
      attachShader(program, GL_VERTEX_SHADER, vertexSource) + attachShader(program, GL_FRAGMENT_SHADER, fragmentSource);
  glLinkProgram(program.name());
  GLint linked = GL_FALSE;
  glGetProgramiv(program.name(), GL_LINK_STATUS, &linked);
  if (linked == GL_TRUE) return program;
  std::array<char, 2048> log{};
  glGetProgramInfoLog(program.name(), log.size(), nullptr, log.data());
  throw std::runtime_error(fmt::format("the graphics driver refused a shader ({}{}); update it", messages, log.data()));
}

void describeAttribute(const GlVertexArray& array, GLuint location, GLuint binding, GLint count, GLenum type,
                       std::size_t offsetBytes) {
  glEnableVertexArrayAttrib(array.name(), location);
  glVertexArrayAttribFormat(array.name(), location, count, type, type == GL_UNSIGNED_BYTE ? GL_TRUE : GL_FALSE,
                            static_cast<GLuint>(offsetBytes));
  glVertexArrayAttribBinding(array.name(), location, binding);
}

void checkGl() {
  const GLenum error = glGetError();
  if (error == GL_OUT_OF_MEMORY) throw std::runtime_error("out of graphics memory; give a smaller --memory or --size");
  if (error != GL_NO_ERROR) {
    throw std::runtime_error(fmt::format("the graphics driver reported error {:#x}; update it", error));
  }
}

}  // namespace gangway::render::gl
