#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "libbase/archive/archive.h"

namespace gangway::packing::three_mf {

/// The zip file that a 3MF is. Nothing is unpacked to disk. Failures throw BadContent.
class Package {
 public:
  Package(const std::filesystem::path& file, Decoder decoder);

  /// For the text of its entries.
  [[nodiscard]] const Decoder& decoder() const { return decoder_; }

  /// An entry's name is a path from the package's root, in any letter case, with or without %-escapes.
  [[nodiscard]] bool has(const std::string& name) const;
  /// Inflates an entry piece by piece, and checks its checksum.
  void stream(const std::string& name, const std::function<void(std::span<const std::byte>)>& take) const;
  /// For images, which have a limit of 256 MiB.
  [[nodiscard]] std::vector<std::byte> read(const std::string& name) const;

 private:
  /// Null if there is none.
  [[nodiscard]] const Archive::Member* locate(std::string_view name) const;

  std::uint64_t sizeBytes_;
  Archive archive_;
  Decoder decoder_;
};

}  // namespace gangway::packing::three_mf
