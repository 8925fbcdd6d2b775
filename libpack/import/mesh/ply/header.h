#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing::ply {

enum class Encoding { kAscii, kLittleEndian, kBigEndian };
enum class Type { kInt8, kUint8, kInt16, kUint16, kInt32, kUint32, kInt64, kUint64, kFloat, kDouble };

struct Property {
  /// In lower case.
  std::string name;
  Type type = Type::kFloat;
  bool isList = false;
  Type countType = Type::kUint8;
};

struct Element {
  /// In lower case.
  std::string name;
  /// As stated: the file may hold fewer.
  std::uint64_t count = 0;
  std::vector<Property> properties;
};

struct Header {
  Encoding encoding = Encoding::kAscii;
  std::vector<Element> elements;
  /// From MeshLab's "comment TextureFile" lines.
  std::vector<std::string> textures;
  /// Where the data begins: after so many lines of an ASCII file, or bytes of a binary one.
  std::uint64_t lines = 0;
  std::uint64_t sizeBytes = 0;
};

/// Throws FileError, with the line.
[[nodiscard]] Header readHeader(const std::filesystem::path& file, const Decoder& decoder);

}  // namespace gangway::packing::ply
