#pragma once

#include <bit>
#include <cstdint>
#include <string>
#include <vector>

/// Writes binary RVM.
namespace gangway::rvm_writing {

inline std::string word(std::uint32_t value) {
  return {static_cast<char>(value >> 24), static_cast<char>(value >> 16), static_cast<char>(value >> 8),
          static_cast<char>(value)};
}

inline std::string reals(const std::vector<float>& values) {
  std::string bytes;
  for (const float value : values) bytes += word(std::bit_cast<std::uint32_t>(value));
  return bytes;
}

inline std::string padded(std::string text) {
  text.resize(text.size() / 4 * 4 + 4);
  return word(text.size() / 4) + text;
}

class RvmFile {
 public:
  RvmFile() {
    chunk("HEAD", word(2) + padded("Test exporter") + padded("") + padded("") + padded("") + padded("Unicode UTF-8"));
    chunk("MODL", word(1) + padded("Refinery") + padded("/ALL"));
  }

  RvmFile& chunk(const std::string& name, const std::string& body) {
    for (const char letter : name) bytes_ += word(letter);
    bytes_ += word(bytes_.size() + 8 + body.size()) + word(1) + body;
    return *this;
  }
  RvmFile& open(const std::string& name, std::uint32_t colour = 2) {
    return chunk("CNTB", word(2) + padded(name) + reals({7000, 8000, 9000}) + word(colour));
  }
  RvmFile& close() { return chunk("CNTE", word(1)); }
  /// `x` is in metres, and the parameters in millimetres.
  RvmFile& primitive(std::uint32_t kind, const std::string& parameters, float x = 0, const std::string& name = "PRIM") {
    return chunk(name, word(1) + word(kind) + reals({0.001F, 0, 0, 0, 0.001F, 0, 0, 0, 0.001F, x, 0, 0}) +
                           reals({0, 0, 0, 0, 0, 0}) + (name == "PRIM" ? "" : word(60 << 24)) + parameters);
  }
  RvmFile& box(float x = 0, const std::string& name = "PRIM") {
    return primitive(2, reals({1000, 2000, 3000}), x, name);
  }

  [[nodiscard]] std::string bytes() const { return RvmFile(*this).chunk("END:", word(1)).bytes_; }

 private:
  std::string bytes_;
};

}  // namespace gangway::rvm_writing
