#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "libbase/geometry/box.h"
#include "libbase/spill/spill_table.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::packing {

/// Finds the bounds of a model without its strays: the parts that lie so far from the rest that a picture of all of
/// them would show a speck. Its memory is bounded.
class BulkFinder {
 public:
  /// `scratch` is a file that it may make.
  explicit BulkFinder(const std::filesystem::path& scratch) : parts_(scratch, 1 << 20) {}

  void add(const Box& part) {
    if (!part.empty()) parts_.append(part);
  }
  /// Absent if no part is a stray.
  [[nodiscard]] std::optional<Box> bulk();

 private:
  [[nodiscard]] glm::dvec3 middle();

  SpillTable<Box> parts_;
};

/// The strays of one source.
struct Strays {
  static constexpr std::size_t kMostNamed = 100;

  struct Named {
    std::string path;
    /// From the bulk.
    double metres = 0;
  };

  std::string source;
  std::uint64_t count = 0;
  /// The source has no other parts.
  bool isWholeSource = false;
  std::vector<Named> first;
};

/// It reads the part tables only if there are any strays.
[[nodiscard]] std::vector<Strays> straysOf(const Store& store);

}  // namespace gangway::packing
