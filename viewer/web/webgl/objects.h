#pragma once

#include <GLES3/gl3.h>

#include <glm/vec2.hpp>
#include <stdexcept>
#include <string_view>
#include <utility>

/// Draws with WebGL 2. It uses no extension, and nothing that browsers are known to differ in.
namespace gangway::viewer::web::webgl {

/// The browser would not compile a shader, or give the memory for a texture.
struct Refusal : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Owns one object. Destroy it before another context is opened.
template <auto kCreate, auto kDelete>
class Object {
 public:
  Object() { kCreate(1, &name_); }
  Object(Object&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  Object& operator=(Object&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~Object() { kDelete(1, &name_); }

  [[nodiscard]] GLuint name() const { return name_; }

 private:
  GLuint name_ = 0;
};

using Buffer = Object<glGenBuffers, glDeleteBuffers>;
using Framebuffer = Object<glGenFramebuffers, glDeleteFramebuffers>;
using Texture = Object<glGenTextures, glDeleteTextures>;
using VertexArray = Object<glGenVertexArrays, glDeleteVertexArrays>;

/// Each texture has a unit to itself, to which it stays bound.
enum class Unit : std::uint8_t { kRing, kPalettes, kColour, kDepth, kVeil, kFarthest };

/// Makes later calls on GL_TEXTURE_2D go to that unit's texture.
void activate(Unit unit);
/// For `texelFetch`. Throws Refusal.
[[nodiscard]] Texture textureAt(Unit unit, GLenum format, glm::ivec2 size);

/// The text of a shader in this folder, or of one that it shares with librender/gl. The build writes this function.
[[nodiscard]] std::string_view shaderText(std::string_view name);

class Program {
 public:
  /// Each shader is its files one after another, with `macro` defined. Its samplers are named as the units are.
  /// Throws Refusal.
  Program(std::initializer_list<std::string_view> vertexFiles, std::string_view fragmentFile, std::string_view macro);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() { glDeleteProgram(name_); }

  void use() const { glUseProgram(name_); }
  [[nodiscard]] GLint operator[](const char* uniform) const { return glGetUniformLocation(name_, uniform); }

 private:
  GLuint name_ = glCreateProgram();
};

}  // namespace gangway::viewer::web::webgl
