#include "viewer/session/control/navigation.h"
#include "viewer/session/marks/lengths.h"
#include "viewer/session/tools/section_handles.h"
#include "viewer/session/tools/storey_cut.h"
#include "viewer/web/review/panels.h"

namespace gangway::viewer::web {
namespace {

/// The direction that a face is slid along. One that is square to an axis is placed by its coordinate.
glm::dvec3 railOf(const SectionHandle& handle) {
  const glm::dvec3 along = glm::abs(handle.normal);
  return std::max({along.x, along.y, along.z}) > 1 - 1e-12 ? along : handle.normal;
}

class SectionPanel final : public Panel {
 public:
  explicit SectionPanel(Desk& desk) : desk_(desk) {}

  void addTo(Commands& commands) override {
    const auto add = [&](const char* name, void (SectionPanel::*change)(Sections&, const Call&)) {
      commands[name] = [this, change](const Call& call) {
        Sections sections = desk_.session.sections();
        (this->*change)(sections, call);
        if (!desk_.session.setSections(sections))
          throw std::runtime_error("There is room for " + std::to_string(kMaxSections) + " planes, and a box takes 6.");
      };
    };
    add("addPlane", &SectionPanel::addPlane);
    add("addBox", &SectionPanel::addBox);
    add("slideFace", &SectionPanel::slide);
    add("flipPlane", &SectionPanel::flip);
    add("removeFace", &SectionPanel::remove);
    add("cutAtStorey", &SectionPanel::cutStorey);
    commands["clearSections"] = [this](const Call& /*call*/) { desk_.session.setSections({}); };
    commands["listStoreys"] = [this](const Call& /*call*/) {
      if (!storeys_) storeys_ = query::findStoreys(desk_.index());
    };
  }

  void describe(Json& state) override {
    const Sections& sections = desk_.session.sections();
    const Box& model = desk_.store.manifest().bulkBounds();
    const Unit& unit = unitOf(desk_.session.unit());
    Json faces = Json::array();
    for (const SectionHandle& handle : handlesOf(sections, model.centre())) {
      const glm::dvec3 rail = railOf(handle);
      const double at = glm::dot(rail, handle.anchor);
      const double middle = glm::dot(rail, model.centre());
      const double reach = glm::dot(glm::abs(rail), model.size()) * 0.51;
      faces.push_back({{"id", handle.id},
                       {"normal", handle.normal},
                       {"at", at},
                       {"least", std::min(at, middle - reach)},
                       {"most", std::max(at, middle + reach)}});
    }
    Json storeys = Json::array();
    for (const query::Storey& storey : storeys_.value_or(std::vector<query::Storey>())) storeys.push_back(storey.name);
    state["sections"] = {{"faces", faces},
                         {"box", sections.box.value_or(Box{})},
                         {"storeys", storeys},
                         {"storey", storeys_ ? orNull(storeyOfCut(sections, *storeys_)) : Json()},
                         {"unit", {{"symbol", unit.symbol}, {"metres", unit.metres}, {"decimals", unit.decimals}}}};
  }

 private:
  void addPlane(Sections& sections, const Call& call) {
    sections.planes.push_back(call.has("axis") ? planeAcross(call.get<int>("axis"), desk_.focus(), desk_.camera)
                                               : planeThrough(desk_.focus(), -axesOf(desk_.camera)[2]));
  }

  void addBox(Sections& sections, const Call& /*call*/) {
    sections.box = sectionBoxAround(desk_.selection.bounds(), desk_.outlook().shown);
    if (sections.box && !showsWhole(desk_.camera, desk_.sizePixels, *sections.box)) desk_.frame(*sections.box);
  }

  void slide(Sections& sections, const Call& call) {
    for (const SectionHandle& handle : handlesOf(sections, desk_.store.manifest().bulkBounds().centre())) {
      if (handle.id != call.get<int>("face")) continue;
      const glm::dvec3 rail = railOf(handle);
      const double metres = std::clamp(call.get<double>("at"), -kMaxCoordinate, kMaxCoordinate);
      sections = pushed(sections, handle.id, (metres - glm::dot(rail, handle.anchor)) * glm::dot(rail, handle.normal));
    }
  }

  // NOLINTBEGIN(readability-convert-member-functions-to-static)
  void flip(Sections& sections, const Call& call) {
    sections.planes.at(call.get<int>("face") - kFirstPlaneHandle) *= -1;
  }

  void remove(Sections& sections, const Call& call) {
    const int plane = call.get<int>("face") - kFirstPlaneHandle;
    if (plane < 0) return sections.box.reset();
    if (plane < std::ssize(sections.planes)) sections.planes.erase(sections.planes.begin() + plane);
  }
  // NOLINTEND(readability-convert-member-functions-to-static)

  void cutStorey(Sections& sections, const Call& call) {
    const bool named = call.has("storey") && storeys_ && call.get<std::size_t>("storey") < storeys_->size();
    sections = named ? cutAtStorey(sections, *storeys_, call.get<std::size_t>("storey")) : withoutLevelCuts(sections);
  }

  Desk& desk_;
  std::optional<std::vector<query::Storey>> storeys_;
};

}  // namespace

std::unique_ptr<Panel> createSectionPanel(Desk& desk) { return std::make_unique<SectionPanel>(desk); }

}  // namespace gangway::viewer::web
