#pragma once

#include <cstdint>
#include <filesystem>
#include <unordered_map>

#include "libbase/spill/scratch_file.h"

namespace gangway::packing {

/// Keeps the patterns of a source's shared shapes on disk. Any threads may read while none adds.
class ShapeLibrary {
 public:
  explicit ShapeLibrary(const std::filesystem::path& path) : file_(path) {}

  [[nodiscard]] bool has(std::uint64_t key) const { return places_.contains(key); }
  void add(std::uint64_t key, const Bytes& pattern) { places_[key] = file_.append(pattern); }
  [[nodiscard]] Bytes read(std::uint64_t key) const { return file_.read(places_.at(key)); }

 private:
  ScratchFile file_;
  std::unordered_map<std::uint64_t, ScratchFile::Piece> places_;
};

}  // namespace gangway::packing
