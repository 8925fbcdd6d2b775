#pragma once

#include <cstdint>
#include <vector>

#include "formats/wire/visibility_tree.h"
#include "libbase/colour.h"

namespace gangway::inline formats {

/// What a reference pipe is asked to bring back.
enum class ReferenceKind : std::uint8_t { kLabels, kPicture };

/// The most pixels in a reference's picture, so that it fits in one message.
constexpr std::size_t kMaxReferencePixels = 2'000'000;

/// What a reference pipe saw from one camera.
struct ReferenceResult {
  /// With kLabels: the pipe's own cut. A node is seen if its box may be, and a mask has the opaque meshlets that own
  /// pixels. `pixels` counts those, for each bit that is set, in order.
  VisibilityTree visibility;
  std::vector<std::uint32_t> pixels;
  /// With kPicture: the bottom row first. Depths are metres along the view axis, and 0 for the background.
  std::vector<Colour> colours;
  std::vector<float> depths;
  /// The pipe's budget was too small for the error that was asked.
  bool starved = false;
  /// The pipe's own time.
  double ms = 0;
};

/// As docs/wire-format.md specifies it. `before` is the visibility tree of the last reference result that was sent.
void writeReferenceResult(const VisibilityTree& before, const ReferenceResult& result, ByteWriter& out);
/// Throws MalformedData, also if its picture has not `picturePixels`.
[[nodiscard]] ReferenceResult readReferenceResult(const VisibilityTree& before, std::size_t picturePixels,
                                                  ByteReader& in);

}  // namespace gangway::inline formats
