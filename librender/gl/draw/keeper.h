#pragma once

#include "libpage/pager.h"
#include "librender/gl/draw/geometry_pool.h"

namespace gangway {

/// Keeps pages where the culling method wants them: as they are decoded, or moved into a pool in graphics memory.
class GeometryKeeper : public PageKeeper {
 public:
  enum class Place { kMainMemory, kGraphicsMemory };

  GeometryKeeper(Place place, std::uint64_t budgetBytes);

  [[nodiscard]] Cost stockCost(const DecodedSize& size) const override;
  [[nodiscard]] std::uint64_t transitBytes(const DecodedSize& size) const override;
  [[nodiscard]] std::uint64_t placedBytes(std::size_t nodes) const override;
  [[nodiscard]] std::uint64_t grownPoolBytes(std::uint64_t heldBytes) const override;
  void adopt(Page& page) override;

  /// Makes what has been adopted visible to the other pipes.
  void publish() { pool_.publish(); }

 private:
  Place place_;
  GeometryPool pool_;
};

}  // namespace gangway
