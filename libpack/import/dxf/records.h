#pragma once

#include <cstdint>
#include <filesystem>
#include <glm/vec3.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "libbase/text/decoding/decoder.h"

namespace gangway::packing::dxf {

/// A group code and its value. The code decides whether that is text or a number.
struct Tag {
  int code = 0;
  double number = 0;
  std::string text;
};

/// An entity, a table entry or the start of a section: a tag of code 0, and the tags up to the next.
struct Record {
  /// In lower case.
  std::string type;
  std::vector<Tag> tags;

  // Each takes the first tag of that code.
  [[nodiscard]] std::optional<double> find(int code) const;
  [[nodiscard]] double number(int code, double otherwise = 0) const { return find(code).value_or(otherwise); }
  [[nodiscard]] int integer(int code, int otherwise = 0) const;
  /// X has `code`, Y ten more, and Z twenty more.
  [[nodiscard]] glm::dvec3 point(int code, const glm::dvec3& otherwise = {0, 0, 0}) const;
  /// With its escapes decoded.
  [[nodiscard]] std::string text(int code) const;
};

/// Throws BadContent unless `number` is in the range of an int.
[[nodiscard]] int toInteger(double number);

class TagSource;

/// Reads a text or binary DXF file a record at a time.
class RecordReader {
 public:
  /// Text is in the code page that the header names, if it names one.
  RecordReader(const std::filesystem::path& file, const Decoder& decoder);
  ~RecordReader();

  /// Throws BadContent, also if the file ends before its EOF record.
  [[nodiscard]] Record next();
  [[nodiscard]] bool isBinary() const { return binary_; }
  /// How far it has read, as in "line 12".
  [[nodiscard]] std::string place() const;

 private:
  bool binary_;
  std::unique_ptr<TagSource> source_;
  /// Of the record that `next` returns.
  std::optional<std::string> nextType_;
};

}  // namespace gangway::packing::dxf
