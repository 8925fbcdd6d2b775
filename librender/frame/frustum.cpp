#include "librender/frame/frustum.h"

#include "libbase/stopwatch.h"
#include "librender/frame/meshlets.h"

namespace gangway::render::inline frame {
namespace {

class FrustumCuller : public ImmediateCuller {
  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    Stopwatch watch;
    VisibleSet set = cullMeshlets(std::move(cut), [](const ScreenBox&) { return true; });
    set.cullMs = watch.lapMs();
    return set;
  }
};

class NullCuller : public ImmediateCuller {
  [[nodiscard]] Traits traits() const override { return {.keeping = {.outOfView = true}}; }

  VisibleSet cull(std::shared_ptr<const Cut> cut) override {
    VisibleSet set{.seen = std::vector<std::uint8_t>(cut->entries.size(), 1), .objects = cut->drawOrder.size()};
    for (const std::uint32_t index : cut->drawOrder) {
      const std::vector<Meshlet>& meshlets = cut->entries[index].node->geometry.meshlets;
      for (std::uint32_t meshlet = 0; meshlet < meshlets.size(); ++meshlet) {
        addMeshlet(*cut, {index, meshlet}, set);
      }
    }
    sortFarToNear(*cut, set.transparent);
    set.cut = std::move(cut);
    return set;
  }
};

}  // namespace

std::unique_ptr<Culler> createFrustumCuller() { return std::make_unique<FrustumCuller>(); }
std::unique_ptr<Culler> createNullCuller() { return std::make_unique<NullCuller>(); }

}  // namespace gangway::render::inline frame
