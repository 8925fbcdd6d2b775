#include "librender/raster/polisher.h"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "librender/frame/polish_schedule.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "librender/raster/polisher.cpp"
#include "librender/raster/targets.h"
// Highway needs this order.
#include <hwy/foreach_target.h>

#include "librender/raster/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {
namespace {

constexpr int kTaps = 5;
constexpr float kReach = 0.06F;
constexpr float kGoldenAngle = 2.39996323F;
/// Sums are kept in these fractions of a step of colour.
constexpr float kSumSteps = 16;

HWY_INLINE Floats fraction(Floats values) { return values - hn::Floor(values); }

HWY_INLINE Floats smoothStep(Floats share) {
  const Floats t = clamped(share, 0, 1);
  return t * t * (floats(3.0F) - t - t);
}

/// The sine of whole turns, to a thousandth.
HWY_INLINE Floats sineOf(Floats turns) {
  const Floats half = floats(1.0F) - floats(2.0F) * fraction(turns);
  const Floats rough = floats(4.0F) * half * (floats(1.0F) - hn::Abs(half));
  return rough * (floats(0.775F) + floats(0.225F) * hn::Abs(rough));
}

HWY_INLINE Vectors chosen(FloatMask mask, const Vectors& yes, const Vectors& no) {
  return {hn::IfThenElse(mask, yes.x, no.x), hn::IfThenElse(mask, yes.y, no.y), hn::IfThenElse(mask, yes.z, no.z)};
}

/// From 0 to 1, as the surface bends between two steps across the picture. An outline belongs to its nearer side.
HWY_INLINE Floats bend(const Vectors& before, const Vectors& after, Floats jump) {
  const Floats lengths = hn::Sqrt(dot(before, before)) * hn::Sqrt(dot(after, after));
  const FloatMask farther =
      hn::Max(before.z, hn::Neg(after.z)) > jump + floats(3.0F) * hn::Min(hn::Abs(before.z), hn::Abs(after.z));
  const FloatMask counts = hn::AndNot(farther, lengths > floats(0.0F));
  const Floats cosine = hn::IfThenElse(counts, dot(before, after) / lengths, floats(1.0F));
  return floats(1.0F) - smoothStep((cosine - floats(0.6F)) * floats(1 / 0.32F));
}

/// One eye's depth, as points from the eye along the view's axes.
struct Relief {
  const float* depths;
  int stride;
  glm::ivec2 size;
  glm::vec2 middle;
  float perFocal;
  bool orthographic;

  [[nodiscard]] HWY_INLINE Floats metresPerPixel(Floats depth) const {
    return orthographic ? floats(perFocal) : depth * floats(perFocal);
  }
  /// The background is taken to be at `beyond`.
  [[nodiscard]] HWY_INLINE Vectors point(Ints x, Ints y, Floats stored, Floats beyond) const {
    const Floats depth = hn::IfThenElse(stored > floats(0.0F), stored, beyond);
    const Floats scale = metresPerPixel(depth);
    return {(floats(x) + floats(0.5F - middle.x)) * scale, (floats(y) + floats(0.5F - middle.y)) * scale, depth};
  }
  [[nodiscard]] HWY_INLINE Vectors pointsAt(Ints x, Ints y, Floats beyond) const {
    const Ints column = hn::Min(hn::Max(x, ints(0)), ints(size.x - 1));
    const Ints row = hn::Min(hn::Max(y, ints(0)), ints(size.y - 1));
    return point(column, row, hn::GatherIndex(kFloats, depths, hn::Mul(row, ints(stride)) + column), beyond);
  }
  [[nodiscard]] HWY_INLINE Vectors pointsFrom(int x, int y, Floats beyond) const {
    const Ints columns = hn::Iota(kInts, 0) + ints(x);
    if (x < 0 || x + kLanes > size.x || y < 0 || y >= size.y) return pointsAt(columns, ints(y), beyond);
    return point(columns, ints(y), hn::LoadU(kFloats, depths + std::ptrdiff_t{y} * stride + x), beyond);
  }
};

/// The share of its light that each pixel from (x, y) on keeps.
HWY_INLINE Floats brightness(const Relief& relief, int x, int y, const Polish& polish,
                             std::span<const glm::vec2, kTaps> taps) {
  const Floats zero = floats(0.0F);
  const Floats one = floats(1.0F);
  const Vectors here = relief.pointsFrom(x, y, zero);
  const FloatMask surface = here.z > zero;
  if (hn::AllFalse(kFloats, surface)) return one;
  const Floats pixel = relief.metresPerPixel(here.z);
  const Floats beyond = here.z + floats(1e4F) * pixel;
  const int line = edgeLinePixels(relief.size.y);
  const Vectors left = here - relief.pointsFrom(x - line, y, beyond);
  const Vectors right = relief.pointsFrom(x + line, y, beyond) - here;
  const Vectors down = here - relief.pointsFrom(x, y - line, beyond);
  const Vectors up = relief.pointsFrom(x, y + line, beyond) - here;
  Floats kept = one;
  if (polish.edges) {
    const Floats jump = floats(4.0F * static_cast<float>(line)) * pixel;
    kept = one - floats(0.4F) * hn::Max(bend(left, right, jump), bend(down, up, jump));
  }
  if (!polish.ambientOcclusion) return hn::IfThenElse(surface, kept, one);

  // Of each two steps, the one that stays on the surface. At the picture's border one has no length.
  const Vectors across =
      chosen(hn::Or(right.x == zero, hn::AndNot(left.x == zero, hn::Abs(left.z) < hn::Abs(right.z))), left, right);
  const Vectors along =
      chosen(hn::Or(up.y == zero, hn::AndNot(down.y == zero, hn::Abs(down.z) < hn::Abs(up.z))), down, up);
  const Floats perPixel = one / pixel;
  const Vectors rough = cross(along * perPixel, across * perPixel);
  const Vectors normal = rough * (one / hn::Sqrt(dot(rough, rough) + floats(1e-30F)));
  const Ints columns = hn::Iota(kInts, 0) + ints(x);
  const Floats turn = fraction(floats(52.9829189F) * fraction((floats(columns) + floats(0.5F)) * floats(0.06711056F) +
                                                              floats((static_cast<float>(y) + 0.5F) * 0.00583715F)));
  const Floats sine = sineOf(turn);
  const Floats cosine = sineOf(turn + floats(0.25F));
  const Floats reach = floats(kReach * static_cast<float>(relief.size.y)) * pixel;
  const Floats perFade = floats(0.5F) / reach;
  // All are fetched first, so that their waits overlap.
  std::array<Vectors, kTaps> points;
  for (int i = 0; i < kTaps; ++i) {
    const Ints aside = rounded(cosine * floats(taps[i].x) - sine * floats(taps[i].y));
    const Ints above = rounded(sine * floats(taps[i].x) + cosine * floats(taps[i].y));
    points[i] = relief.pointsAt(columns + aside, ints(y) + above, beyond);
  }
  Floats sum = zero;
  for (const Vectors& point : points) {
    const Vectors to = point - here;
    const Floats distance = hn::Max(hn::Sqrt(dot(to, to)), floats(1e-4F) * reach);
    sum = sum +
          hn::Max(dot(to, normal) / distance - floats(0.1F), zero) * (one - smoothStep((distance - reach) * perFade));
  }
  return hn::IfThenElse(surface, kept * (one - hn::Min(floats(1.25F / kTaps) * sum, floats(0.7F))), one);
}

/// `left` is where the eye's picture starts. `sums` are those of this row of it, padded to whole vectors.
void polishRow(const Sheet& drawn, const View& view, const Lens& lens, int left, int y, std::int32_t* sums,
               std::int32_t* out) {
  const Relief relief{&drawn.depth.at(left, 0), drawn.depth.size.x,
                      lens.sizePixels,          glm::vec2(lens.sizePixels) / 2.0F + view.shiftPixels,
                      1 / lens.focalPixels,     lens.orthographic};
  const int passes = passesOf(view.polish);
  std::array<glm::vec2, kTaps> taps{};
  for (int tap = 0; tap < kTaps; ++tap) {
    const auto index = static_cast<float>(tap * passes + view.polishPass - 1);
    const float share = (index + 0.5F) / static_cast<float>(kTaps * passes);
    taps[tap] = glm::vec2(std::cos(index * kGoldenAngle), std::sin(index * kGoldenAngle)) *
                (1.5F + share * std::sqrt(share) * kReach * static_cast<float>(lens.sizePixels.y));
  }
  const bool shaded = view.polish.edges || view.polish.ambientOcclusion;
  const Floats perSum = floats(1 / (kSumSteps * static_cast<float>(view.polishPass)));
  const int width = lens.sizePixels.x;
  for (int x = 0; x < width; x += kLanes, sums += 2 * kLanes) {
    std::array<std::int32_t, kLanes> pixels{};
    const bool whole = x + kLanes <= width;
    const std::int32_t* const from = &drawn.colour.pixels[drawn.colour.startOf(y) + left + x];
    if (!whole) std::copy_n(from, width - x, pixels.data());
    const Ints colours = hn::LoadU(kInts, whole ? from : pixels.data());
    const Floats scale = floats(kSumSteps) * (shaded ? brightness(relief, x, y, view.polish, taps) : floats(1.0F));
    Ints blueGreen =
        rounded(floats(byteOf<0>(colours)) * scale) + hn::ShiftLeft<16>(rounded(floats(byteOf<1>(colours)) * scale));
    Ints red = rounded(floats(byteOf<2>(colours)) * scale);
    if (view.polishPass > 1) {
      blueGreen = blueGreen + hn::LoadU(kInts, sums);
      red = red + hn::LoadU(kInts, sums + kLanes);
    }
    hn::StoreU(blueGreen, kInts, sums);
    hn::StoreU(red, kInts, sums + kLanes);
    const auto meanOf = [&](Ints sum) HWY_ATTR {
      return hn::Min(rounded(floats(hn::And(sum, ints(0xFFFF))) * perSum), ints(255));
    };
    const Ints mean = hn::Or(hn::Or(meanOf(blueGreen), hn::ShiftLeft<8>(meanOf(hn::ShiftRight<16>(blueGreen)))),
                             hn::Or(hn::ShiftLeft<16>(meanOf(red)), ints(-(1 << 24))));
    hn::StoreU(mean, kInts, whole ? out + x : pixels.data());
    if (!whole) std::copy_n(pixels.data(), width - x, out + x);
  }
}

}  // namespace
}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gangway::render::raster {
namespace {

HWY_EXPORT(polishRow);

}  // namespace

void Polisher::add(const Sheet& drawn, const View& view, const Lens& lens) {
  const int eyes = drawn.colour.size.x / lens.sizePixels.x;
  const std::size_t rowSums = 2 * static_cast<std::size_t>(lens.sizePixels.x + 8);
  sums_.resize(rowSums * eyes * lens.sizePixels.y);
  mean_.size = drawn.colour.size;
  mean_.pixels.resize(drawn.colour.pixels.size());
  tbb::parallel_for(0, eyes * lens.sizePixels.y, [&](int row) {
    HWY_DYNAMIC_DISPATCH(polishRow)
    (drawn, view, lens, row % eyes * lens.sizePixels.x, row / eyes, &sums_[row * rowSums],
     &mean_.pixels[mean_.startOf(row / eyes) + row % eyes * lens.sizePixels.x]);
  });
}

}  // namespace gangway::render::raster
#endif
