#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/text/number_parser.h"

namespace gangway::packing::obj {

/// The `v`, `vt` and `vn` statements of one file, and the corners that refer to them. Methods throw BadContent.
class Vertices {
 public:
  explicit Vertices(const ReadContext& context);

  /// False if the statement is of another kind.
  bool add(std::string_view keyword, std::string_view arguments);
  /// Removes a word like 7, 7/2, 7//3 or -1/-1/-1 from the front of `arguments`.
  void takeCorner(std::string_view& arguments, bool textured, Corner& corner);

  [[nodiscard]] VertexTables& tables() { return tables_; }
  [[nodiscard]] const NumberParser& numbers() const { return numbers_; }

 private:
  /// How many statements of each kind a pass through the file has met.
  struct Counts {
    std::uint64_t positions = 0;
    std::uint64_t texturePoints = 0;
    std::uint64_t normals = 0;
    std::uint64_t paintedPositions = 0;
  };

  bool add(std::string_view keyword, std::string_view arguments, Counts& counts);
  void addPosition(std::string_view arguments);
  void addColour(std::uint64_t position, Colour colour);
  void addPolypaint(std::string_view digits, std::uint64_t& position);
  /// The row that a 1-based or relative index names, or kNoRow.
  template <class Row>
  std::uint64_t rowOf(std::int64_t index, std::uint64_t countSoFar, const SpillTable<Row>& table);
  void readAhead();

  const ReadContext& context_;
  VertexTables tables_;
  SpillTable<glm::vec2> texturePoints_;
  /// As long as the last position that has a colour.
  SpillTable<std::optional<Colour>> colours_;
  NumberParser numbers_;
  ColourScale colourScale_;
  Counts counts_;
  bool hasReadAhead_ = false;
  bool hasWarned_ = false;
};

}  // namespace gangway::packing::obj
