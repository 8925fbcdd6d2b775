#include "formats/store/review_state.h"

#include <cmath>
#include <limits>

namespace gangway::inline formats {
namespace {

constexpr std::uint8_t kVisibilityBits = 3;
constexpr std::uint8_t kSelectedBit = 4;
constexpr std::uint8_t kColourBit = 8;

void encodeLook(const Look& look, ByteWriter& out) {
  out.fixed<std::uint8_t>(static_cast<std::uint8_t>(look.visibility) | (look.selected ? kSelectedBit : 0) |
                          (look.colour ? kColourBit : 0));
  if (look.colour) out.fixed(*look.colour);
}

Look decodeLook(ByteReader& in) {
  const auto bits = in.fixed<std::uint8_t>();
  Look look{static_cast<Visibility>(bits & kVisibilityBits), (bits & kSelectedBit) != 0};
  require(bits < 2 * kColourBit && look.visibility <= Visibility::kHidden, "a look is of no known kind");
  if ((bits & kColourBit) != 0) look.colour = in.fixed<Colour>();
  return look;
}

}  // namespace

void encodeReviewState(const ReviewState& state, ByteWriter& out) {
  out.array(state.sections);
  out.varint(state.looks.size());
  for (const Look& look : state.looks) encodeLook(look, out);
  out.varint(state.sources.size());
  for (const SourceLooks& source : state.sources) {
    out.fixed(source.source);
    out.fixed(source.idsHash);
    out.varint(source.runs.size());
    for (const LookRun& run : source.runs) {
      out.varint(run.parts);
      out.varint(run.look);
    }
  }
}

ReviewState decodeReviewState(ByteReader& in) {
  ReviewState state{.sections = in.array<glm::dvec4>()};
  require(state.sections.size() <= kMaxSections, "there are too many sections");
  for (const glm::dvec4& plane : state.sections) {
    require(std::abs(glm::length(glm::dvec3(plane)) - 1) < 1e-9 && std::isfinite(plane.w), "a section is no plane");
  }
  const std::size_t looks = in.count();
  require(looks <= std::size_t{1} << 16, "there are too many looks");
  for (std::size_t i = 0; i < looks; ++i) state.looks.push_back(decodeLook(in));
  state.sources.resize(in.count(19));
  for (SourceLooks& source : state.sources) {
    source.source = in.fixed<SourceId>();
    source.idsHash = in.fixed<std::uint64_t>();
    source.runs.resize(in.count(2));
    require(!source.runs.empty() && looks > 0, "a source has no look");
    for (LookRun& run : source.runs) {
      run.parts = static_cast<std::uint32_t>(in.varintUpTo(std::numeric_limits<std::uint32_t>::max()));
      run.look = static_cast<std::uint16_t>(in.varintUpTo(looks - 1));
    }
  }
  return state;
}

}  // namespace gangway::inline formats
