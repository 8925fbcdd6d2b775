#include "librender/review/bcf_views.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <unordered_set>
#include <utility>

#include "formats/bcf.h"
#include "formats/bytes.h"
#include "formats/store.h"
#include "formats/wording.h"
#include "librender/review/folding.h"
#include "librender/review/inheritance.h"
#include "librender/review/part_refs.h"
#include "librender/review/view_marks.h"
#include "librender/select/review.h"

namespace gangway {
namespace {

/// BCF has no ghosts, so they go as a faint colour, and any colour fainter than half comes back as one.
constexpr Colour kGhost{200, 200, 200, 48};
constexpr std::uint8_t kLeastSolidAlpha = 128;

const std::string* guidOf(const TreeEntry& entry) {
  for (const auto& [key, value] : entry.properties) {
    if (!isIfcGuid(value)) continue;
    const std::string name = folded(key);
    if (name == "guid" || name == "globalid" || name == "ifcguid") return &value;
  }
  return nullptr;
}

/// A storey stands for itself in a viewpoint, and not for what is on it. A stair stands for its flights.
bool isSpatial(const TreeEntry& entry) {
  static const std::unordered_set<std::string> kTypes{
      "ifcproject", "ifcsite", "ifcbuilding", "ifcspace",        "ifcfacility",
      "ifcbridge",  "ifcroad", "ifcrailway",  "ifcfacilitypart", "ifcbuildingstorey"};
  const auto type = entry.properties.find("Type");
  return type != entry.properties.end() && kTypes.contains(folded(type->second));
}

/// Calls `visit(part, guids)` with the GUIDs that stand for each part, its own last.
template <class Visit>
void forEachGuid(const PartIndex& index, const Visit& visit) {
  using Guids = std::vector<std::string>;
  handDown<Guids>(index, {}, [&](const TreeEntry& entry, std::optional<Item> row, Guids& guids) {
    const std::string* own = guidOf(entry);
    if (own != nullptr) guids.push_back(*own);
    if (row && index.isPart(*row)) visit(*row, guids);
    if (own != nullptr && isSpatial(entry)) guids.pop_back();
  });
}

class Exporter {
 public:
  explicit Exporter(const PartIndex& index) : index_(index), guids_(index.size()) {
    forEachGuid(index, [&](Item part, const std::vector<std::string>& guids) {
      if (!guids.empty()) std::ranges::copy(guids.back(), guids_[part].begin());
    });
  }

  [[nodiscard]] BcfViewpoint viewpointOf(const SavedView& view, const Marks& marks) const {
    BcfViewpoint viewpoint{.guid = randomUuid(), .camera = view.camera, .planes = view.sections.all()};
    const PartSet shown = index_.all() - marks.hidden;
    viewpoint.shownByDefault = marks.hidden.count() <= shown.count() && !marks.isolating;
    viewpoint.exceptions = componentsOf(viewpoint.shownByDefault ? marks.hidden : shown);
    viewpoint.selection = componentsOf(marks.selected);
    PartSet left = shown;
    const auto paint = [&](Colour colour, const PartSet& parts) {
      if (const PartSet own = parts & left; !own.empty()) viewpoint.colours.push_back({colour, componentsOf(own)});
      left -= parts;
    };
    paint(kGhost, marks.ghosted);
    for (const Recolouring& entry : marks.colours) paint(entry.colour, entry.parts);
    if (marks.legend) {
      for (const LegendEntry& entry : marks.legend->entries) paint(entry.colour, entry.parts);
    }
    for (const Measurement& measurement : view.measurements)
      viewpoint.lines.push_back({measurement.from, measurement.to});
    return viewpoint;
  }

 private:
  [[nodiscard]] BcfComponents componentsOf(const PartSet& parts) const {
    BcfComponents components;
    parts.forEach([&](Item part) {
      components.push_back({guids_[part].data(), fmt::format("{:016x}", index_.idOf(part))});
    });
    return components;
  }

  const PartIndex& index_;
  /// By row, each ending in a zero.
  std::vector<std::array<char, kIfcGuidLetters + 1>> guids_;
};

class Importer {
 public:
  Importer(const PartIndex& index, const std::vector<BcfTopic>& topics) : index_(index) {
    const auto want = [&](const BcfComponents& components) {
      for (const BcfComponent& component : components) partsByGuid_[component.ifcGuid];
    };
    for (const BcfTopic& topic : topics) {
      for (const BcfViewpoint& viewpoint : topic.viewpoints) {
        want(viewpoint.selection);
        want(viewpoint.exceptions);
        for (const BcfColour& colour : viewpoint.colours) want(colour.components);
      }
    }
    forEachGuid(index, [&](Item part, const std::vector<std::string>& guids) {
      for (const std::string& guid : guids) {
        if (const auto found = partsByGuid_.find(guid); found != partsByGuid_.end()) found->second.push_back(part);
      }
    });
  }

  /// Adds the components that the store lacks to `unknown`.
  [[nodiscard]] Marks marksOf(const BcfViewpoint& viewpoint, std::vector<std::string>& unknown) const {
    Marks marks{.selected = partsOf(viewpoint.selection, unknown)};
    for (const BcfColour& entry : viewpoint.colours) {
      const PartSet parts = partsOf(entry.components, unknown);
      if (entry.colour.alpha < kLeastSolidAlpha) marks.ghost(parts);
      if (entry.colour != kGhost) marks.recolour(parts, entry.colour);
    }
    const PartSet exceptions = partsOf(viewpoint.exceptions, unknown);
    marks.hide(viewpoint.shownByDefault ? exceptions : index_.all() - exceptions);
    marks.isolating = !viewpoint.shownByDefault;
    return marks;
  }

 private:
  [[nodiscard]] PartSet partsOf(const BcfComponents& components, std::vector<std::string>& unknown) const {
    PartSet parts;
    std::size_t lastSource = 0;
    for (const BcfComponent& component : components) {
      const std::string& text = component.authoringToolId;
      PartId id = 0;
      const bool ours = text.size() == 16 && std::from_chars(text.data(), text.data() + 16, id, 16).ec == std::errc{};
      if (const std::optional<Item> row = ours ? index_.find(id, lastSource) : std::nullopt) {
        parts.add(*row);
        lastSource = index_.sourceOf(*row);
        continue;
      }
      const std::vector<Item>& rows = partsByGuid_.at(component.ifcGuid);
      for (const Item row : rows) parts.add(row);
      if (rows.empty()) unknown.push_back(component.ifcGuid.empty() ? text : component.ifcGuid);
    }
    return parts;
  }

  const PartIndex& index_;
  std::unordered_map<std::string, std::vector<Item>> partsByGuid_;
};

/// Six planes that face along the axes become a box.
Sections sectionsOf(const std::vector<glm::dvec4>& planes) {
  Sections sections;
  Box box;
  std::array<bool, 6> found{};
  for (const glm::dvec4& plane : planes) {
    std::size_t face = 0;
    while (face < found.size() && plane[static_cast<int>(face / 2)] != (face % 2 == 0 ? -1 : 1)) ++face;
    if (face == found.size() || std::exchange(found[face], true)) {
      sections.planes.push_back(plane);
    } else {
      (face % 2 == 0 ? box.min : box.max)[static_cast<int>(face / 2)] = face % 2 == 0 ? -plane.w : plane.w;
    }
  }
  if (box.min.x > box.max.x || box.min.y > box.max.y || box.min.z > box.max.z) return {planes};
  if (std::ranges::count(found, true) < 6) return {planes};
  sections.box = box;
  return sections;
}

/// BCF gives only a direction. The middle of what is shown is a fair distance to orbit and pan at.
Camera aimed(Camera camera, const Box& shown) {
  const glm::dvec3 direction = glm::normalize(camera.target - camera.eye);
  const double depth = shown.empty() ? 0 : glm::dot(shown.centre() - camera.eye, direction);
  if (depth > 1) camera.target = camera.eye + direction * depth;
  return camera;
}

/// A view that was written or copied by hand has no GUID of its own. This one is the same at every export.
std::string derivedGuidOf(const SavedView& view) {
  const std::uint64_t high = hashOf(view.name);
  const std::uint64_t low = hashOf(std::as_bytes(std::span(&view.camera.eye, 1)), high);
  return fmt::format("{:08x}-{:04x}-8{:03x}-8{:03x}-{:012x}", high >> 32, high >> 16 & 0xFFFF, high & 0xFFF, low >> 52,
                     low & 0xFFFFFFFFFFFF);
}

void merge(ViewsFile& views, SavedView view) {
  const auto known = std::ranges::find_if(
      views.views, [&](const SavedView& old) { return old.guid == view.guid || derivedGuidOf(old) == view.guid; });
  if (known != views.views.end()) {
    // The view that is here says more than BCF can, and stays unless the other tool has moved it.
    constexpr double kSameMetres = 1e-3;
    view.name = known->name;
    known->note = view.note;
    if (glm::distance(known->camera.eye, view.camera.eye) > kSameMetres) *known = std::move(view);
    return;
  }
  const std::string title = view.name;
  for (int number = 2; views.findView(view.name) != nullptr; ++number)
    view.name = fmt::format("{} ({})", title, number);
  views.put(std::move(view));
}

std::string noteOf(const BcfTopic& topic) {
  std::string note = topic.description;
  for (const std::string& comment : topic.comments) note += (note.empty() ? "" : "\n") + comment;
  return note;
}

}  // namespace

BcfReport exportViews(const PartIndex& index, const std::filesystem::path& viewsFile,
                      const std::vector<std::string>& names, const std::filesystem::path& bcf,
                      const Photographer& photographer) {
  for (const std::filesystem::path& input : {viewsFile, index.store().path()}) {
    std::error_code absent;
    if (std::filesystem::equivalent(bcf, input, absent)) throw FileError(bcf, "it is an input", "name another file");
  }
  const ViewsFile saved = readViews(viewsFile);
  std::vector<SavedView> views = names.empty() ? saved.views : std::vector<SavedView>{};
  for (const std::string& name : names) {
    if (std::ranges::find(views, name, &SavedView::name) == views.end())
      views.push_back(viewNamed(saved, name, viewsFile));
  }
  if (views.empty()) throw FileError(viewsFile, "there is no view to export", "save one in `gangway view`");

  BcfReport report{fmt::format("Exported {} to {}", counted(views.size(), "view"), bcf.string())};
  const Exporter exporter(index);
  std::vector<BcfTopic> topics;
  std::unordered_set<std::string> guids;
  for (SavedView& view : views) {
    const bool own = isUuid(view.guid) && guids.insert(view.guid).second;
    const std::string guid = own ? view.guid : derivedGuidOf(view);
    if (view.created.empty()) stamp(view);
    view.guid = guid;
    const RestoredView restored = restore(index, view);
    if (!restored.gone.empty()) {
      report.warnings.push_back(fmt::format("In the view '{}', {}", view.name, describeGone(restored.gone)));
    }
    BcfViewpoint viewpoint = exporter.viewpointOf(view, restored.marks);
    try {
      viewpoint.snapshotPng = photographer(view, reviewOf(index, restored.marks).withSections(viewpoint.planes));
    } catch (const std::runtime_error& error) {
      report.warnings.push_back(fmt::format("The view '{}' has no snapshot: {}", view.name, error.what()));
    }
    topics.push_back({view.guid, view.name, view.note, view.author, view.created, {}, {std::move(viewpoint)}});
  }
  writeBcf(bcf, topics);
  return report;
}

BcfReport importViews(const PartIndex& index, const std::filesystem::path& bcf,
                      const std::filesystem::path& viewsFile) {
  std::vector<BcfTopic> topics = readBcf(bcf);
  const Importer importer(index, topics);
  BcfReport report;
  std::vector<SavedView> views;
  for (BcfTopic& topic : topics) {
    if (topic.viewpoints.empty()) topic.viewpoints.emplace_back();
    for (BcfViewpoint& viewpoint : topic.viewpoints) {
      SavedView view{.name = topic.title.empty() ? "Untitled" : topic.title,
                     .note = noteOf(topic),
                     .guid = &viewpoint == topic.viewpoints.data() ? topic.guid : viewpoint.guid,
                     .author = topic.author,
                     .created = topic.created};
      if (view.guid.empty()) view.guid = randomUuid();
      std::vector<std::string> unknown;
      const Marks marks = importer.marksOf(viewpoint, unknown);
      if (!unknown.empty()) {
        std::ranges::sort(unknown);
        unknown.erase(std::unique(unknown.begin(), unknown.end()), unknown.end());
        report.warnings.push_back(fmt::format("In the topic '{}', {}", view.name, describeGone(unknown)));
      }
      if (viewpoint.planes.size() > kMaxSections) {
        report.warnings.push_back(fmt::format("The topic '{}' has {} clipping planes, and only the first {} are kept",
                                              view.name, viewpoint.planes.size(), kMaxSections));
        viewpoint.planes.resize(kMaxSections);
      }
      const Box shown = index.boundsOf(index.all() - marks.hidden);
      view.camera = viewpoint.camera ? aimed(*viewpoint.camera, shown) : framing(shown, 1);
      view.sections = sectionsOf(viewpoint.planes);
      for (const auto& [from, to] : viewpoint.lines) {
        view.measurements.push_back({from == to ? Measurement::Kind::kPoint : Measurement::Kind::kDistance, from, to});
      }
      views.push_back(withMarks(index, std::move(view), marks));
    }
  }
  updateViews(viewsFile, [&](ViewsFile& saved) {
    for (const SavedView& view : views) merge(saved, view);
  });
  report.summary = fmt::format("Imported {} from {}", counted(views.size(), "view"), bcf.string());
  return report;
}

}  // namespace gangway
