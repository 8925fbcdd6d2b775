#pragma once

#include <glm/vec4.hpp>
#include <optional>
#include <vector>

#include "formats/store/part.h"
#include "libbase/bytes.h"

namespace gangway::inline formats {

/// OpenGL promises this many clip distances.
constexpr std::size_t kMaxSections = 8;

enum class Visibility : std::uint8_t {
  kShown,
  /// Drawn faintly. It never occludes, and is never picked.
  kGhost,
  kHidden,
};

/// How the user has asked for a part to be drawn.
struct Look {
  Visibility visibility = Visibility::kShown;
  bool selected = false;
  /// Replaces red, green and blue. A surface keeps its own alpha, so glass stays glass.
  std::optional<Colour> colour;

  auto operator<=>(const Look&) const = default;
};

/// Consecutive parts of a source, in the order of its part table, that have one look.
struct LookRun {
  std::uint32_t parts = 0;
  /// An index into ReviewState::looks.
  std::uint16_t look = 0;

  bool operator==(const LookRun&) const = default;
};

struct SourceLooks {
  SourceId source = 0;
  /// With several runs, hashes the ids of the source's parts in order, so that runs are never laid over other parts.
  std::uint64_t idsHash = 0;
  /// Never empty. A single run covers the whole source, whatever its count.
  std::vector<LookRun> runs;

  bool operator==(const SourceLooks&) const = default;
};

/// A Review as a plain value, for another process that holds the same store. A hidden source or subtree is a few bytes.
struct ReviewState {
  /// At most kMaxSections, with unit normals. Points where dot(xyz, p) > w are cut away.
  std::vector<glm::dvec4> sections;
  std::vector<Look> looks;
  /// A source that is not listed is drawn as it is.
  std::vector<SourceLooks> sources;

  bool operator==(const ReviewState&) const = default;
};

void encodeReviewState(const ReviewState& state, ByteWriter& out);
/// Throws MalformedData.
[[nodiscard]] ReviewState decodeReviewState(ByteReader& in);

}  // namespace gangway::inline formats
