#pragma once

#include <memory>

#include "librender/frame/paged_tree.h"
#include "librender/gl/draw/geometry_pool.h"

namespace gangway::render::gl {

/// Moves geometry into a pool in graphics memory. Use and destroy it with a GL context current.
class PoolKeeper : public MemoryKeeper {
 public:
  explicit PoolKeeper(std::uint64_t budgetBytes);

  [[nodiscard]] paging::Cost chunkCost(const DecodedSize& size) const override {
    return {size.otherBytes, GeometryPool::bytesFor(size)};
  }
  [[nodiscard]] std::uint64_t transitBytes(const DecodedSize& size) const override { return arrayBytes(size); }
  [[nodiscard]] std::uint64_t grownPoolBytes(std::uint64_t heldBytes) const override {
    return pool_.grownBytes(heldBytes);
  }
  void adopt(paging::Page& page) override;
  void publish() override { pool_.publish(); }

 private:
  GeometryPool pool_;
};

/// A keeper for `keeping`.
[[nodiscard]] std::unique_ptr<MemoryKeeper> createKeeper(const ModelAccess& model, Keeping keeping,
                                                         std::uint64_t budgetBytes);

/// With such a keeper.
[[nodiscard]] inline std::unique_ptr<PagedTree> createTree(const ModelAccess& model, Keeping keeping,
                                                           std::uint64_t budgetBytes) {
  return std::make_unique<PagedTree>(model, keeping, createKeeper(model, keeping, budgetBytes), budgetBytes);
}

}  // namespace gangway::render::gl
