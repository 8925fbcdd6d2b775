#pragma once

#include <unordered_map>

#include "formats/bytes.h"
#include "formats/file.h"

namespace gangway {

/// Keeps the patterns of a source's shared shapes on disk. Any threads may read while none adds.
class ShapeLibrary {
 public:
  explicit ShapeLibrary(const std::filesystem::path& path) : file_(File::createUnnamed(path)) {}

  [[nodiscard]] bool has(std::uint64_t key) const { return places_.contains(key); }

  void add(std::uint64_t key, const Bytes& pattern) {
    file_.write(endBytes_, pattern);
    places_[key] = {endBytes_, pattern.size()};
    endBytes_ += pattern.size();
  }

  [[nodiscard]] Bytes read(std::uint64_t key) const {
    const auto& [offsetBytes, sizeBytes] = places_.at(key);
    return file_.read(offsetBytes, sizeBytes);
  }

 private:
  File file_;
  std::uint64_t endBytes_ = 0;
  std::unordered_map<std::uint64_t, std::pair<std::uint64_t, std::size_t>> places_;
};

}  // namespace gangway
