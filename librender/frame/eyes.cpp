#include "librender/frame/eyes.h"

#include <algorithm>
#include <utility>

#include "librender/frame/meshlets.h"

namespace gangway::render::inline frame {
namespace {

/// Adds those of `more` that `meshlets` lacks.
void addMissing(const Cut& cut, std::span<const MeshletRef> more, std::vector<MeshletRef>& meshlets) {
  std::vector<std::vector<bool>> listed(cut.entries.size());
  for (const MeshletRef& ref : meshlets) {
    listed[ref.entry].resize(cut.entries[ref.entry].node->geometry.meshlets.size());
    listed[ref.entry][ref.meshlet] = true;
  }
  for (const MeshletRef& ref : more) {
    if (listed[ref.entry].empty() || !listed[ref.entry][ref.meshlet]) meshlets.push_back(ref);
  }
}

}  // namespace

std::vector<std::shared_ptr<const Cut>> eyesOf(const std::shared_ptr<const Cut>& cut) {
  if (!cut->lens.stereo()) return {cut};
  std::vector<std::shared_ptr<const Cut>> eyes;
  for (const Eye side : {Eye::kLeft, Eye::kRight}) {
    auto own = std::make_shared<Cut>(*cut);
    own->view.eye = side;
    own->lens = cut->lens.ofEye(side);
    for (CutEntry& entry : own->entries) entry.screen = own->lens.project(entry.box);
    eyes.push_back(std::move(own));
  }
  return eyes;
}

VisibleSet united(std::shared_ptr<const Cut> cut, std::vector<VisibleSet> eyes) {
  if (eyes.size() == 1) return std::move(eyes[0]);
  const VisibleSet& left = eyes[0];
  const VisibleSet& right = eyes[1];
  VisibleSet set{.seen = left.seen, .opaque = left.opaque, .transparent = left.transparent};
  std::ranges::transform(right.seen, set.seen, set.seen.begin(), std::bit_or{});
  addMissing(*cut, right.opaque, set.opaque);
  addMissing(*cut, right.transparent, set.transparent);
  sortFarToNear(*cut, set.transparent);
  set.objects = std::max({countObjects(set), left.objects, right.objects});
  set.occludersMs = left.occludersMs + right.occludersMs;
  set.cullMs = left.cullMs + right.cullMs;
  set.cut = std::move(cut);
  set.eyes = std::move(eyes);
  return set;
}

std::vector<VisibleSet> divided(const VisibleSet& set) {
  if (!set.eyes.empty()) return set.eyes;
  std::vector<VisibleSet> eyes;
  for (std::shared_ptr<const Cut>& cut : eyesOf(set.cut)) eyes.emplace_back(set).cut = std::move(cut);
  return eyes;
}

}  // namespace gangway::render::inline frame
