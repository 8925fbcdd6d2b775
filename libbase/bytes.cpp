#include "libbase/bytes.h"

#include <xxhash.h>

namespace gangway::inline base {

std::uint64_t hashOf(std::span<const std::byte> bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::uint64_t hashOf(std::string_view text, std::uint64_t seed) { return hashOf(std::as_bytes(std::span(text)), seed); }

void ByteWriter::raw(std::span<const std::byte> bytes) { bytes_.insert(bytes_.end(), bytes.begin(), bytes.end()); }

void ByteWriter::varint(std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes_.push_back(static_cast<std::byte>(value | 0x80));
  bytes_.push_back(static_cast<std::byte>(value));
}

void ByteWriter::signedVarint(std::int64_t value) {
  varint((static_cast<std::uint64_t>(value) << 1) ^ static_cast<std::uint64_t>(value >> 63));
}

void ByteWriter::text(std::string_view text) {
  varint(text.size());
  raw(std::as_bytes(std::span(text)));
}

std::span<const std::byte> ByteReader::raw(std::size_t sizeBytes) {
  require(sizeBytes <= rest_.size(), "it ends early");
  const std::span<const std::byte> bytes = rest_.first(sizeBytes);
  rest_ = rest_.subspan(sizeBytes);
  return bytes;
}

std::uint64_t ByteReader::varint() {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 64; shift += 7) {
    const auto byte = static_cast<std::uint64_t>(raw(1)[0]);
    value |= (byte & 0x7F) << shift;
    if (byte < 0x80) return value;
  }
  throw MalformedData("a number is too long");
}

std::uint64_t ByteReader::varintUpTo(std::uint64_t most) {
  const std::uint64_t value = varint();
  require(value <= most, "a number is out of range");
  return value;
}

std::int64_t ByteReader::signedVarint() {
  const std::uint64_t zigzag = varint();
  return static_cast<std::int64_t>(zigzag >> 1) ^ -static_cast<std::int64_t>(zigzag & 1);
}

std::string ByteReader::text() {
  const std::span<const std::byte> bytes = raw(count());
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

std::size_t ByteReader::count(std::size_t itemBytes) {
  const std::uint64_t value = varint();
  require(value <= rest_.size() / itemBytes, "a count is larger than the data");
  return value;
}

}  // namespace gangway::inline base
