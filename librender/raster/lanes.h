// What the SIMD code shares. Highway includes it once for each instruction set.
#if defined(GANGWAY_RASTER_LANES) == defined(HWY_TARGET_TOGGLE)
#ifdef GANGWAY_RASTER_LANES
#undef GANGWAY_RASTER_LANES
#else
#define GANGWAY_RASTER_LANES
#endif

#include <hwy/highway.h>

#include <array>
#include <cstring>
#include <glm/mat3x3.hpp>

HWY_BEFORE_NAMESPACE();
namespace gangway::render::raster::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<float, 8> kFloats;
constexpr hn::RebindToSigned<decltype(kFloats)> kInts;
constexpr hn::RebindToUnsigned<decltype(kFloats)> kWords;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kFloats));
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;
using FloatMask = hn::Mask<decltype(kFloats)>;
using IntMask = hn::Mask<decltype(kInts)>;

HWY_INLINE Ints ints(int value) { return hn::Set(kInts, value); }
HWY_INLINE Floats floats(float value) { return hn::Set(kFloats, value); }
HWY_INLINE Floats floats(Ints values) { return hn::ConvertTo(kFloats, values); }
HWY_INLINE Ints bitsOf(Floats values) { return hn::BitCast(kInts, values); }
HWY_INLINE Floats fromBits(Ints values) { return hn::BitCast(kFloats, values); }
HWY_INLINE IntMask forInts(FloatMask mask) { return hn::RebindMask(kInts, mask); }
HWY_INLINE FloatMask forFloats(IntMask mask) { return hn::RebindMask(kFloats, mask); }

/// A bit for each lane.
HWY_INLINE unsigned lanesOf(IntMask mask) {
#if HWY_TARGET == HWY_WASM
  // Highway 1.0 takes a dozen instructions for it.
  return wasm_i32x4_bitmask(mask.raw);
#else
  std::array<std::uint8_t, 8> bits{};
  hn::StoreMaskBits(kInts, mask, bits.data());
  return bits[0];
#endif
}
HWY_INLINE unsigned firstLanes(std::size_t count) { return (1U << (count < kLanes ? count : kLanes)) - 1; }

/// To the nearest whole number, and a half to the even one. They are below 2^22.
HWY_INLINE Ints rounded(Floats values) {
  const Floats shift = floats(12582912.0F);
  return bitsOf(values + shift) - bitsOf(shift);
}

HWY_INLINE Floats clamped(Floats values, float least, float most) {
  return hn::Min(hn::Max(values, floats(least)), floats(most));
}

/// One of the four bytes of each lane.
template <int kIndex>
HWY_INLINE Ints byteOf(Ints words) {
  return hn::And(hn::ShiftRight<8 * kIndex>(words), ints(255));
}

/// A record of four 32-bit values in each lane.
struct Quads {
  Floats a, b, c, d;
};

#if HWY_TARGET == HWY_SCALAR
template <class Address>
HWY_INLINE Quads loadQuads(const Address& at) {
  Quads quads;
  std::memcpy(static_cast<void*>(&quads), at(0), sizeof quads);
  return quads;
}
template <class Address>
HWY_INLINE void storeQuads(const Quads& quads, const Address& at) {
  std::memcpy(static_cast<void*>(at(0)), &quads, sizeof quads);
}
#else
HWY_INLINE Quads transposed(const Quads& rows) {
  const Floats lowEven = hn::InterleaveLower(kFloats, rows.a, rows.c);
  const Floats lowOdd = hn::InterleaveLower(kFloats, rows.b, rows.d);
  const Floats highEven = hn::InterleaveUpper(kFloats, rows.a, rows.c);
  const Floats highOdd = hn::InterleaveUpper(kFloats, rows.b, rows.d);
  return {hn::InterleaveLower(kFloats, lowEven, lowOdd), hn::InterleaveUpper(kFloats, lowEven, lowOdd),
          hn::InterleaveLower(kFloats, highEven, highOdd), hn::InterleaveUpper(kFloats, highEven, highOdd)};
}

template <class Address>
HWY_INLINE Floats loadRecords(const Address& at, int lane) {
  const hn::Full128<float> four;
  const auto low = hn::LoadU(four, reinterpret_cast<const float*>(at(lane)));
#if HWY_MAX_BYTES >= 32
  return hn::Combine(kFloats, hn::LoadU(four, reinterpret_cast<const float*>(at(lane + 4))), low);
#else
  return low;
#endif
}

template <class Address>
HWY_INLINE void storeRecords(Floats records, const Address& at, int lane) {
  const hn::Full128<float> four;
#if HWY_MAX_BYTES >= 32
  hn::StoreU(hn::LowerHalf(four, records), four, reinterpret_cast<float*>(at(lane)));
  hn::StoreU(hn::UpperHalf(four, records), four, reinterpret_cast<float*>(at(lane + 4)));
#else
  hn::StoreU(records, four, reinterpret_cast<float*>(at(lane)));
#endif
}

/// `at(lane)` points to that lane's record. It is far quicker than four gathers.
template <class Address>
HWY_INLINE Quads loadQuads(const Address& at) {
  return transposed({loadRecords(at, 0), loadRecords(at, 1), loadRecords(at, 2), loadRecords(at, 3)});
}

template <class Address>
HWY_INLINE void storeQuads(const Quads& quads, const Address& at) {
  const Quads rows = transposed(quads);
  storeRecords(rows.a, at, 0);
  storeRecords(rows.b, at, 1);
  storeRecords(rows.c, at, 2);
  storeRecords(rows.d, at, 3);
}
#endif

/// A vector in each lane. Sums are taken in the order that glm takes them, so the two round alike.
struct Vectors {
  Floats x, y, z;
};

HWY_INLINE Vectors vectors(const glm::vec3& one) { return {floats(one.x), floats(one.y), floats(one.z)}; }
HWY_INLINE Vectors operator+(const Vectors& a, const Vectors& b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
HWY_INLINE Vectors operator-(const Vectors& a, const Vectors& b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
HWY_INLINE Vectors operator*(const Vectors& a, Floats scale) { return {a.x * scale, a.y * scale, a.z * scale}; }
HWY_INLINE Vectors operator*(const glm::mat3& by, const Vectors& a) {
  return vectors(by[0]) * a.x + vectors(by[1]) * a.y + vectors(by[2]) * a.z;
}
HWY_INLINE Floats dot(const Vectors& a, const Vectors& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
HWY_INLINE Vectors cross(const Vectors& a, const Vectors& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

/// As libbase/geometry/normal.h does, for the PackedNormal in the low half of each lane.
HWY_INLINE Vectors directionsOf(Ints normals) {
  const Floats u = floats(hn::ShiftRight<24>(hn::ShiftLeft<24>(normals)));
  const Floats v = floats(hn::ShiftRight<24>(hn::ShiftLeft<16>(normals)));
  const Floats z = floats(127.0F) - hn::Abs(u) - hn::Abs(v);
  const Floats fold = hn::Max(hn::Neg(z), floats(0.0F));
  return {u - hn::CopySign(fold, u), v - hn::CopySign(fold, v), z};
}

/// As `litColour` does, for a Colour in each lane, under a light that already allows for roughness.
HWY_INLINE Ints litColours(Ints colours, Floats light) {
  const Ints scale = hn::Mul(rounded(clamped(light, 0, 255)), ints(15));
  const Ints red = hn::ShiftRight<12>(hn::Mul(byteOf<0>(colours) + ints(18), scale));
  const Ints green = hn::ShiftRight<12>(hn::Mul(byteOf<1>(colours) + ints(18), scale));
  const Ints blue = hn::ShiftRight<12>(hn::Mul(byteOf<2>(colours) + ints(18), scale));
  return hn::Or(hn::Or(red, hn::ShiftLeft<8>(green)),
                hn::Or(hn::ShiftLeft<16>(blue), hn::And(colours, ints(-(1 << 24)))));
}

/// Each byte of `a` times `shareOfA`, plus that of `b` times `shareOfB`. The shares are out of 255, and no sum is above
/// that.
HWY_INLINE Ints mixedBytes(Ints a, Ints shareOfA, Ints b, Ints shareOfB) {
  const Ints even = ints(0x00FF00FF);
  const auto mixed = [&](Ints p, Ints q) HWY_ATTR {
    const Ints sum = hn::Mul(hn::And(p, even), shareOfA) + hn::Mul(hn::And(q, even), shareOfB) + ints(0x00800080);
    return sum + hn::And(hn::ShiftRight<8>(sum), even);
  };
  return hn::Or(hn::And(hn::ShiftRight<8>(mixed(a, b)), even),
                hn::AndNot(even, mixed(hn::ShiftRight<8>(a), hn::ShiftRight<8>(b))));
}

}  // namespace gangway::render::raster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
