#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>

namespace gangway::inline base {

class File;

/// The bytes have been sent for, and whoever asked must ask again later. Only a source that may not wait throws it.
struct NotYet {};

/// Bytes that never change, read by offset: a file, or something farther away. Any thread may call any method, and each
/// may be slow. One that fails for now throws ReadFailure, and one that would fail again throws another FileError.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// What the user calls it: a path, or an address.
  [[nodiscard]] virtual const std::filesystem::path& name() const = 0;
  [[nodiscard]] virtual std::uint64_t sizeBytes() const = 0;
  /// Fills all of `bytes`, or throws.
  virtual void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const = 0;

  /// Whatever goes by its name now, which may be other bytes. Null if the name leads nowhere else.
  [[nodiscard]] virtual std::unique_ptr<ByteSource> reopen() const { return nullptr; }
};

/// It stays readable if the file is deleted or replaced. Throws FileError.
[[nodiscard]] std::unique_ptr<ByteSource> openByteSource(const std::filesystem::path& file);

/// For a file that may have no name yet. It outlives `file`.
[[nodiscard]] std::unique_ptr<ByteSource> byteSourceOf(const File& file);

}  // namespace gangway::inline base
