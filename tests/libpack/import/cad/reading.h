#pragma once

#include <filesystem>
#include <string>

#include "libpack/import/read_context.h"
#include "tests/support/recording_sink.h"

namespace gangway {

using Reader = void (*)(const packing::ReadContext&);

/// All that a reader gave and said.
struct Reading {
  RecordingSink sink;
  packing::ReadLog log;

  /// The part of this name. Throws unless there is exactly one.
  [[nodiscard]] RecordingSink::Recorded part(const std::string& name) const;
  /// Each part's names from the top, joined by `>`, sorted.
  [[nodiscard]] std::vector<std::string> paths() const;
  /// The lost parts and their causes, or the warnings, a line each.
  [[nodiscard]] std::string losses() const;
  [[nodiscard]] std::string warnings() const;
};

[[nodiscard]] Reading readWith(Reader reader, const std::filesystem::path& file,
                               const packing::ReadOptions& options = {});

/// A part's meshes as one.
[[nodiscard]] packing::Mesh meshOf(const RecordingSink::Recorded& part);
[[nodiscard]] double volumeOf(const RecordingSink::Recorded& part);
[[nodiscard]] double areaOf(const packing::Mesh& mesh);
/// The largest difference between any two coordinates.
[[nodiscard]] double gapBetween(const Box& a, const Box& b);
/// Whether each vertex's normal, where it has one, is on the side that its triangles face.
[[nodiscard]] bool normalsAgreeWithWinding(const packing::Mesh& mesh);

/// `text` with every `from` replaced. Throws if there is none.
[[nodiscard]] std::string replaced(std::string text, const std::string& from, const std::string& to);
/// ASCII text as Windows saves "Unicode".
[[nodiscard]] std::string asUtf16(const std::string& text);

}  // namespace gangway
