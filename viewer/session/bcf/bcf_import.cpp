#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "formats/documents/bcf/bcf_edit.h"
#include "formats/documents/bcf/bcf_keeping.h"
#include "formats/store/store.h"
#include "libbase/wording.h"
#include "libquery/parts/part_refs.h"
#include "viewer/session/bcf/bcf_changes.h"
#include "viewer/session/bcf/bcf_components.h"
#include "viewer/session/bcf/bcf_frames.h"
#include "viewer/session/bcf/bcf_views.h"
#include "viewer/session/marks/view_marks.h"

namespace gangway::viewer::inline session {
namespace {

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

/// `theirs` is `own`, or what export had to make of it.
bool cameBackAs(Camera own, const Camera& theirs, BcfVersion version) {
  if (sameCamera(own, theirs)) return true;
  own.fovDegrees = allowedFovDegrees(own.fovDegrees, version);
  return sameCamera(own, theirs);
}

void copyMarks(const SavedView& from, SavedView& to) {
  to.isolated = from.isolated;
  to.hidden = from.hidden;
  to.ghosted = from.ghosted;
  to.selected = from.selected;
  to.scheme = from.scheme;
  to.colours = from.colours;
}

std::string nameFor(const BcfTopic& topic) { return topic.title.empty() ? "Untitled" : topic.title; }

/// What a viewpoint comes to in this store.
struct Arrival {
  SavedView view;
  ImportedView record;
  MarksInBcf marks;
};

/// A topic as it was kept before this import.
struct Earlier {
  BcfTopic topic;
  std::vector<ImportedView> views;
};

class Importer {
 public:
  Importer(const query::PartIndex& index, const ComponentIndex& components, ViewsFile& saved, TopicShelf& shelf,
           std::vector<std::string>& warnings)
      : index_(index), components_(components), frames_(index), saved_(saved), shelf_(shelf), warnings_(warnings) {
    const std::vector<std::optional<TopicLink>> links = linksOf(saved);
    for (std::size_t place = 0; place < links.size(); ++place) {
      const SavedView& view = saved.views[place];
      names_.insert(view.name);
      if (const std::optional<TopicLink>& link = links[place]) {
        linked_[{link->topic, link->viewpoint}] = place;
      } else {
        for (const std::string& guid : {canonicalGuid(view.guid), derivedGuidOf(view), standInGuidOf(view)})
          unlinked_.emplace(guid, place);
      }
    }
  }

  /// Returns how many views it has.
  std::size_t add(BcfTopic topic) {
    const std::optional<Earlier> earlier = earlierOf(topic.guid);
    if (earlier) topic = merged(std::move(topic), earlier->topic);
    for (const std::string& fault : topic.faults)
      warnings_.push_back(fmt::format("In the topic '{}', {}", nameFor(topic), fault));
    const std::vector<BcfViewpoint> none(1);
    const std::vector<BcfViewpoint>& viewpoints = topic.viewpoints.empty() ? none : topic.viewpoints;
    // The view that has the topic's GUID is the one that gangway exported, or else the first.
    auto chief = std::ranges::find(viewpoints, ownViewpointGuid(topic.guid), &BcfViewpoint::guid);
    if (chief == viewpoints.end()) chief = viewpoints.begin();

    std::vector<ImportedView> records;
    for (const BcfViewpoint& viewpoint : viewpoints) {
      Arrival arrival = arrivalOf(topic, viewpoint, &viewpoint == &*chief);
      const ImportedView* before = earlier ? recordFor(viewpoint, topic, earlier->views) : nullptr;
      const auto linked = before != nullptr ? linked_.find({topic.guid, before->viewpoint}) : linked_.end();
      std::size_t place = saved_.views.size();
      if (earlier && linked != linked_.end()) {
        place = linked_.extract(linked).mapped();
        update(place, arrival, topic, *before, earlier->topic);
      } else if (const std::optional<std::size_t> known = takeUnlinked(arrival.view.guid, viewpoint.guid)) {
        place = *known;
        // One of gangway's own that has come back with nothing added stays gangway's own.
        if (adopt(place, arrival, topic) && topic.bare && !earlier) return 1;
      } else {
        arrival.record.name = arrival.view.name = freeName(arrival.view.name);
        saved_.views.push_back(arrival.view);
      }
      saved_.views[place].bcf = arrival.view.bcf;
      if (saved_.views[place].guid.empty()) saved_.views[place].guid = arrival.view.guid;
      linked_[{topic.guid, viewpoint.guid}] = place;
      records.push_back(std::move(arrival.record));
    }
    shelf_.put(topic).views = std::move(records);
    return viewpoints.size();
  }

 private:
  std::optional<Earlier> earlierOf(const std::string& guid) {
    const KeptTopic* kept = shelf_.find(guid);
    if (kept == nullptr) return std::nullopt;
    try {
      std::vector<std::string> missing;
      return Earlier{shelf_.open(*kept, missing), kept->views};
    } catch (const FileError& error) {
      warnings_.push_back(fmt::format("A topic that was damaged is replaced: {}", error.what()));
      return Earlier{{}, kept->views};
    }
  }

  BcfTopic merged(BcfTopic topic, const BcfTopic& kept) {
    if (kept.files.empty()) return topic;
    if (!topic.touched || !kept.touched || topic.touched->seconds >= kept.touched->seconds)
      return mergedWith(std::move(topic), kept);
    warnings_.push_back(fmt::format(
        "The topic '{}' was last changed at {}, and the copy that is here at {}, so only what that lacks is taken",
        nameFor(topic), topic.touched->text, kept.touched->text));
    return mergedWith(kept, std::move(topic));
  }

  /// A topic's first viewpoint takes over the view that it had while it had none.
  static const ImportedView* recordFor(const BcfViewpoint& viewpoint, const BcfTopic& topic,
                                       const std::vector<ImportedView>& records) {
    const auto found = std::ranges::find(records, viewpoint.guid, &ImportedView::viewpoint);
    if (found != records.end()) return &*found;
    const bool first = &viewpoint == topic.viewpoints.data();
    return first && records.size() == 1 && records[0].viewpoint.empty() ? records.data() : nullptr;
  }

  std::optional<std::size_t> takeUnlinked(const std::string& guid, const std::string& otherGuid) {
    for (const std::string& key : {guid, otherGuid}) {
      const auto found = unlinked_.find(key);
      if (found != unlinked_.end() && adopted_.insert(found->second).second) return found->second;
    }
    return std::nullopt;
  }

  std::string freeName(const std::string& title) {
    std::string name = title;
    for (int& number = numbers_[title]; !names_.insert(name).second;)
      name = fmt::format("{} ({})", title, ++number + 1);
    return name;
  }

  Arrival arrivalOf(const BcfTopic& topic, const BcfViewpoint& viewpoint, bool chief) {
    SavedView view{.name = nameFor(topic),
                   .note = noteOf(topic),
                   .guid = chief ? topic.guid : viewpoint.guid,
                   .author = topic.author,
                   .created = topic.created,
                   .bcf = TopicLink{topic.guid, viewpoint.guid}};
    ImportedView record{.viewpoint = viewpoint.guid, .lacking = components_.lackingOf(viewpoint.marks)};
    if (!record.lacking.empty())
      warnings_.push_back(fmt::format("In the topic '{}', {}", view.name, query::describeGone(record.lacking)));
    if (viewpoint.planes.size() > kMaxSections) {
      warnings_.push_back(fmt::format("The topic '{}' has {} clipping planes, and its view has only the first {}",
                                      view.name, viewpoint.planes.size(), kMaxSections));
    }
    const Marks marks = components_.marksOf(viewpoint.marks, {});
    const glm::dmat4 frame = frames_.frameOf(topic, viewpoint, components_.subjectOf(viewpoint.marks));
    Box shown = marks.hidden.empty() ? Box{} : index_.boundsOf(index_.all() - marks.hidden);
    if (shown.empty()) shown = index_.store().manifest().bulkBounds();
    record.camera = view.camera = viewpoint.camera ? aimed(placed(*viewpoint.camera, frame), shown) : framing(shown, 1);
    for (const glm::dvec4& plane : viewpoint.planes) {
      if (record.planes.size() < kMaxSections) record.planes.push_back(placed(plane, frame));
    }
    view.sections = sectionsOf(record.planes);
    for (const BcfLine& line : viewpoint.lines) {
      const auto [from, to] = record.lines.emplace_back(placed(line, frame));
      view.measurements.push_back({from == to ? Measurement::Kind::kPoint : Measurement::Kind::kDistance, from, to});
    }
    view = withMarks(index_, std::move(view), marks);
    record.marksHash = marksHashOf(view);
    return {std::move(view), std::move(record), MarksInBcf(index_, marks)};
  }

  /// For a view that was here before its topic was kept. One that was made here says more than BCF can, and stays
  /// unless the other tool has moved it. Returns whether it stayed.
  bool adopt(std::size_t place, Arrival& arrival, const BcfTopic& topic) {
    SavedView& view = saved_.views[place];
    SavedView now;
    stamp(now);
    const bool madeHere = arrival.record.viewpoint == ownViewpointGuid(topic.guid) || view.guid.empty() ||
                          isOwnUuid(view.guid) || view.author == now.author;
    const bool stays =
        topic.viewpoints.empty() || (madeHere && cameBackAs(view.camera, arrival.view.camera, topic.version));
    arrival.record.name = arrival.view.name = view.name;
    arrival.view.unit = view.unit;
    if (!stays) view = arrival.view;
    view.note = arrival.view.note;
    return stays;
  }

  /// What the user has changed since `before` stays, unless the other tool has changed it too.
  void update(std::size_t place, Arrival& arrival, const BcfTopic& topic, const ImportedView& before,
              const BcfTopic& topicBefore) {
    SavedView& view = saved_.views[place];
    ImportedView& record = arrival.record;
    std::string overruled;
    const auto takes = [&](const char* what, bool userChanged, bool theyChanged, bool agreed) {
      if (userChanged && theyChanged && !agreed) overruled += fmt::format("{}{}", overruled.empty() ? "" : ", ", what);
      return !userChanged || (theyChanged && !agreed);
    };

    const std::string description = descriptionIn(view.note, topicBefore);
    BcfTopic noted{.description = description, .comments = topic.comments};
    if (takes("note", description != topicBefore.description, topic.description != topicBefore.description,
              description == topic.description)) {
      noted.description = topic.description;
    }
    view.note = noteOf(noted);

    const auto found = std::ranges::find(topicBefore.viewpoints, before.viewpoint, &BcfViewpoint::guid);
    const auto now = std::ranges::find(topic.viewpoints, record.viewpoint, &BcfViewpoint::guid);
    const bool hasCamera = now != topic.viewpoints.end() && now->camera;
    if (takes("camera", !sameCamera(view.camera, before.camera),
              hasCamera && !cameBackAs(before.camera, record.camera, topic.version),
              cameBackAs(view.camera, record.camera, topic.version))) {
      view.camera = record.camera;
    }
    const auto takesList = [&](const char* what, const auto& own, const auto& old, const auto& theirs) {
      return takes(what, !changeOf(old, own).empty(), !changeOf(old, theirs).empty(), changeOf(own, theirs).empty()) &&
             !changeOf(own, theirs).empty();
    };
    if (takesList("sections", view.sections.all(), before.planes, record.planes)) view.sections = arrival.view.sections;
    if (takesList("measurements", linesOf(view.measurements), before.lines, record.lines))
      view.measurements = arrival.view.measurements;

    const MarksInBcf own(index_, restore(index_, view).marks);
    const BcfMarks none;
    const MarksInBcf old(
        index_, components_.marksOf(found != topicBefore.viewpoints.end() ? found->marks : none, before.lacking));
    const MarksInBcf theirs(index_,
                            components_.marksOf(now != topic.viewpoints.end() ? now->marks : none, before.lacking));
    const bool marked = marksHashOf(view) != before.marksHash && own != old;
    if (!takes("parts", marked, theirs != old, own == theirs)) {
      record.lacking = before.lacking;
    } else if (own != arrival.marks || marksHashOf(view) == before.marksHash) {
      copyMarks(arrival.view, view);
    }

    const bool retitled = !topicBefore.files.empty() && topic.title != topicBefore.title;
    const bool renames = takes("name", view.name != before.name, retitled, view.name == topic.title);
    if (!overruled.empty()) {
      warnings_.push_back(
          fmt::format("In the view '{}', both you and the topic have changed the {}. The topic's stands, "
                      "and undoing this import brings back yours",
                      view.name, overruled));
    }
    std::string& name = view.name;
    if (retitled && renames && name != topic.title) {
      names_.erase(name);
      name = freeName(nameFor(topic));
    }
    record.name = retitled ? name : before.name;
  }

  const query::PartIndex& index_;
  const ComponentIndex& components_;
  ModelFrames frames_;
  ViewsFile& saved_;
  TopicShelf& shelf_;
  std::vector<std::string>& warnings_;
  /// Places among the views: by topic and viewpoint, and by GUID for those that have no kept topic.
  std::map<std::pair<std::string, std::string>, std::size_t> linked_;
  std::map<std::string, std::size_t> unlinked_;
  std::set<std::size_t> adopted_;
  std::set<std::string> names_;
  /// How many numbers have been tried after each title.
  std::map<std::string, int> numbers_;
};

}  // namespace

BcfReport importViews(const query::PartIndex& index, const std::filesystem::path& bcf,
                      const std::filesystem::path& viewsFile) {
  BcfReport report;
  std::vector<BcfTopic> topics = readBcf(bcf, &report.warnings);
  const ComponentIndex components(index);
  std::size_t views = 0;
  updateViews(viewsFile, [&](ViewsFile& saved) {
    TopicShelf shelf(viewsFile, saved.topics);
    Importer importer(index, components, saved, shelf, report.warnings);
    for (BcfTopic& topic : topics) views += importer.add(std::move(topic));
    if (const std::size_t beside = shelf.close(); beside > 0) {
      report.warnings.push_back(fmt::format("The views file has no room for {}; copy {} wherever you copy it",
                                            counted(beside, "snapshot or attachment", "snapshots or attachments"),
                                            shelf.folder().string()));
    }
  });
  report.summary = fmt::format("Imported {} from {}", counted(views, "view"), bcf.string());
  return report;
}

}  // namespace gangway::viewer::inline session
