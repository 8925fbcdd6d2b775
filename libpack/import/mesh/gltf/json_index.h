#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "libbase/spill/spill_table.h"
#include "libpack/import/mesh/common/file_range.h"
#include "libpack/import/text/text_buffer.h"

namespace gangway::packing::gltf {

/// Cuts a glTF file's JSON into pieces that can be parsed one at a time, so that no tree of the whole is ever built.
/// A piece is an element of one of the top-level arrays, or a top-level value that is no array. Data URIs, which may
/// hold gigabytes, are decoded into a scratch file on the way.
class JsonIndex {
 public:
  struct Extent {
    std::uint64_t first = 0;
    std::uint64_t size = 0;
  };
  struct Piece {
    std::string json;
    std::uint64_t line = 0;
    /// A scene's nodes or a node's children may be millions, so the first of them are taken out of `json`.
    Extent listed;
  };

  /// Throws FileError, with the line, unless the text is one object whose brackets and quotes all close.
  JsonIndex(TextBuffer& text, const std::filesystem::path& scratch);

  /// How many pieces the top-level key has.
  [[nodiscard]] std::uint64_t count(std::string_view key) const;
  /// `index` is less than `count(key)`.
  [[nodiscard]] Piece piece(std::string_view key, std::uint64_t index);
  /// A row of a piece's `listed`.
  [[nodiscard]] std::uint64_t listedNode(std::uint64_t row) { return listed_.at(row); }
  /// The contents of a data URI, given the string that stands in its place in a piece. Absent for any other URI.
  [[nodiscard]] std::optional<FileRange> embedded(std::string_view uri);

 private:
  class Scanner;
  struct Place {
    Extent text;
    std::uint64_t line = 0;
    Extent listed;
  };

  SpillTable<char> text_;
  SpillTable<Place> places_;
  SpillTable<std::uint64_t> listed_;
  /// Rows of `places_`, by top-level key.
  std::map<std::string, Extent, std::less<>> keys_;
  ScratchFile embeddedBytes_;
  SpillTable<Extent> embedded_;
};

}  // namespace gangway::packing::gltf
