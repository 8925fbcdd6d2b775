#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace gangway::inline base {

static_assert(std::endian::native == std::endian::little, "values are copied to and from files as they lie in memory");

using Bytes = std::vector<std::byte>;

/// Bytes that do not follow their format. Whoever knows the file turns it into a FileError.
struct MalformedData : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void require(bool condition, const char* fault) {
  if (!condition) throw MalformedData(fault);
}

/// XXH3, 64 bits.
[[nodiscard]] std::uint64_t hashOf(std::span<const std::byte> bytes, std::uint64_t seed = 0);
[[nodiscard]] std::uint64_t hashOf(std::string_view text, std::uint64_t seed = 0);

class ByteWriter {
 public:
  /// A value with no padding, as it lies in memory.
  template <class T>
  void fixed(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    raw(std::as_bytes(std::span(&value, 1)));
  }
  /// The count of `values`, then each as in `fixed`.
  template <class T>
  void array(const std::vector<T>& values) {
    varint(values.size());
    raw(std::as_bytes(std::span(values)));
  }
  void raw(std::span<const std::byte> bytes);
  /// LEB128.
  void varint(std::uint64_t value);
  /// Zigzag, then LEB128.
  void signedVarint(std::int64_t value);
  void text(std::string_view text);

  [[nodiscard]] const Bytes& bytes() const { return bytes_; }

 private:
  Bytes bytes_;
};

/// Reads what ByteWriter wrote. It throws MalformedData in place of reading past the end.
class ByteReader {
 public:
  /// `bytes` must outlive the reader.
  explicit ByteReader(std::span<const std::byte> bytes) : rest_(bytes) {}

  template <class T>
  T fixed() {
    T value;
    std::memcpy(&value, raw(sizeof(T)).data(), sizeof(T));
    return value;
  }
  template <class T>
  std::vector<T> array() {
    std::vector<T> values(count(sizeof(T)));
    const std::span<const std::byte> bytes = raw(values.size() * sizeof(T));
    if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    return values;
  }
  std::span<const std::byte> raw(std::size_t sizeBytes);
  std::uint64_t varint();
  std::uint64_t varintUpTo(std::uint64_t most);
  std::int64_t signedVarint();
  std::string text();
  /// A count of items of at least `itemBytes` each, which is safe to allocate because that many bytes remain.
  std::size_t count(std::size_t itemBytes = 1);

  [[nodiscard]] bool atEnd() const { return rest_.empty(); }
  [[nodiscard]] std::span<const std::byte> rest() const { return rest_; }

 private:
  std::span<const std::byte> rest_;
};

}  // namespace gangway::inline base
