#pragma once

#include <glad/gl.h>

#include <bit>
#include <string>
#include <utility>

namespace gangway::render::gl {

/// Owns one GL object. Create and destroy it while its pipe's context is current.
template <class Kind>
class GlObject {
 public:
  GlObject() : name_(Kind::create()) {}
  GlObject(GlObject&& other) noexcept : name_(std::exchange(other.name_, 0)) {}
  GlObject& operator=(GlObject&& other) noexcept {
    std::swap(name_, other.name_);
    return *this;
  }
  ~GlObject() {
    if (name_ != 0) Kind::destroy(name_);
  }

  [[nodiscard]] GLuint name() const { return name_; }

 private:
  GLuint name_;
};

/// For the kinds that are made and deleted in arrays. The arguments are glad's function pointers.
template <auto& kCreate, auto& kDelete>
struct ListedKind {
  static GLuint create() {
    GLuint name = 0;
    kCreate(1, &name);
    return name;
  }
  static void destroy(GLuint name) { kDelete(1, &name); }
};

struct TextureKind {
  static GLuint create() {
    GLuint name = 0;
    glCreateTextures(GL_TEXTURE_2D, 1, &name);
    return name;
  }
  static void destroy(GLuint name) { glDeleteTextures(1, &name); }
};

struct ProgramKind {
  static GLuint create() { return glCreateProgram(); }
  static void destroy(GLuint name) { glDeleteProgram(name); }
};

using GlBuffer = GlObject<ListedKind<glCreateBuffers, glDeleteBuffers>>;
using GlVertexArray = GlObject<ListedKind<glCreateVertexArrays, glDeleteVertexArrays>>;
using GlFramebuffer = GlObject<ListedKind<glCreateFramebuffers, glDeleteFramebuffers>>;
using GlTexture = GlObject<TextureKind>;
using GlProgram = GlObject<ProgramKind>;

/// The sources are GLSL 4.50, without the version line. Throws std::runtime_error with the driver's message.
[[nodiscard]] GlProgram linkProgram(const std::string& vertexSource, const std::string& fragmentSource);

/// Makes `location` read from the buffer at `binding`. Bytes are normalised.
void describeAttribute(const GlVertexArray& array, GLuint location, GLuint binding, GLint count, GLenum type,
                       std::size_t offsetBytes);

/// GL takes an offset into a bound buffer as a pointer.
[[nodiscard]] inline const void* bufferOffset(std::size_t bytes) { return std::bit_cast<const void*>(bytes); }

/// Throws std::runtime_error if GL has recorded an error, such as running out of memory.
void checkGl();

}  // namespace gangway::render::gl
