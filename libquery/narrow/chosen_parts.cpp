#include "libquery/narrow/chosen_parts.h"

#include <fmt/core.h>

#include <algorithm>

#include "libquery/parts/part_refs.h"
#include "libquery/probe/cut_triangle.h"
#include "libquery/probe/part_surface.h"

namespace gangway::query {
namespace {

constexpr std::size_t kCuttingCacheBytes = std::size_t{64} << 20;

/// Of a box's eight.
int cornersCutBy(const glm::dvec4& plane, const Box& box) {
  int count = 0;
  for (int corner = 0; corner < 8; ++corner) count += glm::dot(glm::dvec3(plane), box.corner(corner)) > plane.w ? 1 : 0;
  return count;
}

bool outlasts(const std::vector<glm::dvec4>& planes, const PartIndex& index, Item part, NodeCache& nodes) {
  const Box bounds = index.boundsOf(part);
  int mostCut = 0;
  for (const glm::dvec4& plane : planes) mostCut = std::max(mostCut, bounds.empty() ? 8 : cornersCutBy(plane, bounds));
  if (mostCut == 0 || mostCut == 8) return mostCut == 0;
  const PartSurface surface(nodes, index, part, {});
  bool left = false;
  for (const PartSurface::Leaf& leaf : surface.leaves()) {
    const std::shared_ptr<const Node> node = nodes.at(leaf.address);
    for (const PartSurface::Piece& piece : leaf.pieces) {
      surface.forEachOwn(*node, piece.meshlet, [&](const WorldCorners& corners) {
        CutTriangle triangle(corners);
        for (const glm::dvec4& plane : planes) triangle.cut(plane);
        left = left || !triangle.points().empty();
      });
      if (left) return true;
    }
  }
  return false;
}

/// A reference that is in doubt finds nothing, and one that is gone may have been renamed. What either was to take away
/// would stay.
void refuseDoubt(const PartIndex& index, const std::vector<PartRef*>& refs, const std::string& whose) {
  const Missing missing = RefFinder(index, refs).missing();
  if (missing.gone.empty()) return;
  const std::string fault = missing.doubted.empty()
                                ? missing.gone.front() + ", which is gone or has another name"
                                : missing.doubted.front() + ", which can no longer be told from other parts";
  throw FileError(viewsFileOf(index.store().path()), fmt::format("{} leaves out {}", whose, fault),
                  "check it in `gangway view`, and save it again");
}

}  // namespace

PartSet partsSeenIn(const PartIndex& index, SavedView view, std::vector<std::string>& warnings) {
  std::vector<PartRef*> hiding;
  for (PartRef& ref : view.hidden) {
    if (!ref.except) hiding.push_back(&ref);
  }
  for (PartRef& ref : view.isolated ? std::span(*view.isolated) : std::span<PartRef>()) {
    if (ref.except) hiding.push_back(&ref);
  }
  refuseDoubt(index, hiding, fmt::format("the view '{}'", view.name));

  const RefFinder finder(index, refsIn(view));
  if (const Missing missing = finder.missing(); !missing.gone.empty())
    warnings.push_back(fmt::format("in the view '{}', {}", view.name, missing.inWords()));
  const PartSet shown = (view.isolated ? finder.partsOf(*view.isolated) : index.all()) - finder.partsOf(view.hidden);
  const std::vector<glm::dvec4> planes = view.sections.all();
  NodeCache nodes(index.store(), kCuttingCacheBytes);
  PartSet seen;
  shown.forEach([&](Item part) {
    if (outlasts(planes, index, part, nodes)) seen.add(part);
  });
  return seen;
}

PartSet partsChosenBy(const PartIndex& index, const Where& where, std::vector<std::string>& warnings) {
  const std::filesystem::path viewsFile = viewsFileOf(index.store().path());
  const SetFinder sets = savedSetsIn(viewsFile, index);
  const auto sureSets = [&](const std::string& name) {
    const ViewsFile views = readViews(viewsFile);
    if (const SavedSet* found = views.findSet(name); found != nullptr && where.negates()) {
      SavedSet set = *found;
      refuseDoubt(index, refsIn(set), fmt::format("by the set '{}', the query", name));
    }
    return sets(name);
  };
  std::vector<std::string> unmatched;
  PartSet parts = where.find(index, sureSets, &unmatched);
  if (where.negates() && !unmatched.empty()) {
    throw FileError(
        index.store().path(),
        fmt::format("'{}' matches no part, so the query may not leave out what it is meant to", unmatched[0]),
        "correct that term, or remove it");
  }
  for (const std::string& term : unmatched) warnings.push_back(fmt::format("'{}' matches no part", term));
  return parts;
}

}  // namespace gangway::query
