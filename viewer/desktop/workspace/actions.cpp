#include "viewer/desktop/workspace/actions.h"

#include <fmt/core.h>

#include <algorithm>

#include "viewer/desktop/window/clock.h"
#include "viewer/desktop/workspace/change_actions.h"
#include "viewer/desktop/workspace/workspace.h"
#include "viewer/session/control/viewpoints.h"
#include "viewer/session/issues/view_list.h"
#include "viewer/session/tools/comparison.h"
#include "viewer/session/tools/section_handles.h"

namespace gangway::viewer::desktop {
namespace {

/// Round the ends. With no current place, forward goes to the first and backward to the last.
std::size_t neighbour(std::size_t place, std::size_t count, int steps) {
  if (place >= count) return steps > 0 ? 0 : count - 1;
  return (place + count + steps) % count;
}

void stepThroughFound(Workspace& workspace, int steps) {
  if (!workspace.session.found() || workspace.session.found()->rows.empty()) return;
  const std::vector<query::Item>& rows = workspace.session.found()->rows;
  const auto place = static_cast<std::size_t>(
      std::ranges::find_if(rows, [&](query::Item row) { return row == workspace.selection.row(); }) - rows.begin());
  const query::Item item = rows[neighbour(place, rows.size(), steps)];
  workspace.selection.choose(item);
  workspace.zoomTo(item);
}

void stepThroughViews(Workspace& workspace, int steps) {
  const std::vector<const SavedView*> views = listed(workspace.session.saved().views);
  if (views.empty()) return workspace.messages.hint("There is no saved view: save one with Ctrl+S", clockSeconds());
  const std::size_t place = std::ranges::find(views, workspace.viewName, &SavedView::name) - views.begin();
  const SavedView& view = *views[neighbour(place, views.size(), steps)];
  workspace.messages.hint(view.note.empty() ? view.name : view.name + ": " + view.note.substr(0, view.note.find('\n')),
                          clockSeconds());
  workspace.restoreView(view.name);
}

/// Says so if there is none.
bool hasPath(Workspace& workspace) {
  if (!workspace.player.path().empty()) return true;
  workspace.messages.hint("There is no path: record one with R, or give --path", clockSeconds());
  return false;
}

void togglePlaying(Workspace& workspace) {
  if (workspace.player.recording()) workspace.toggleRecording();
  if (workspace.player.playing()) return workspace.player.pause();
  if (hasPath(workspace)) workspace.play();
}

void stepAlongPath(Workspace& workspace, int cameras) {
  if (!hasPath(workspace)) return;
  PathPlayer& player = workspace.player;
  workspace.pilot.setCamera(player.step(cameras));
  workspace.messages.hint(fmt::format("Camera {} of {}", player.place() + 1, player.path().size()), clockSeconds());
}

void addSectionBox(Workspace& workspace) {
  workspace.session.boundsOf(TheSelection{}, [&workspace](const Box& selected) {
    Sections sections = workspace.session.sections();
    sections.box = sectionBoxAround(selected, workspace.shownBounds());
    if (!sections.box) return;
    workspace.setSections(sections);
    if (!showsWhole(workspace.pilot.camera(), workspace.workingView().sizePixels, *sections.box))
      workspace.frame(*sections.box, std::nullopt);
  });
}

void addLevelSection(Workspace& workspace) {
  Sections sections = workspace.session.sections();
  sections.planes.push_back(planeThrough(workspace.focus(), {0, 0, 1}));
  workspace.setSections(sections);
}

/// Ends one thing at a time, the most passing first.
void cancel(Workspace& workspace) {
  if (workspace.markup.cancel() || workspace.measure.cancel()) return;
  if (workspace.player.recording()) return workspace.toggleRecording();
  if (workspace.player.playing()) return workspace.player.rewind();
  if (workspace.comparison) workspace.comparison->choose(std::nullopt);
  workspace.session.select(query::PartSet{});
}

}  // namespace

void perform(Workspace& workspace, Action action) {
  Pilot& pilot = workspace.pilot;
  ReviewSession& session = workspace.session;
  MarkupTool& markup = workspace.markup;
  pilot.arrive();
  switch (action) {
    case Action::kOrbit:
      return pilot.setTravel(Travel::kOrbit);
    case Action::kFly:
      return pilot.setTravel(Travel::kFly);
    case Action::kWalk:
      workspace.messages.hint("Press W to set off, or double-click a floor to stand on it", clockSeconds());
      return pilot.setTravel(Travel::kWalk);
    case Action::kGravity:
      pilot.gravity = !pilot.gravity;
      return;
    case Action::kCollision:
      pilot.collision = !pilot.collision;
      return;
    case Action::kFaster:
      return pilot.changeSpeed(1);
    case Action::kSlower:
      return pilot.changeSpeed(-1);
    case Action::kZoomToSelection:
      return workspace.zoomTo(TheSelection{});
    case Action::kZoomToAll:
      return workspace.zoomTo(query::PartSet{});
    case Action::kGoToStart:
      return workspace.goTo(workspace.startCamera);
    case Action::kOrthographic:
      return pilot.setOrthographic(!pilot.camera().orthographic());
    case Action::kPlan:
      workspace.planShown = !workspace.planShown;
      return;
    case Action::kTop:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(0, 0, -1));
    case Action::kFront:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(0, 1, 0));
    case Action::kRight:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(-1, 0, 0));
    case Action::kBack:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(0, -1, 0));
    case Action::kLeft:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(1, 0, 0));
    case Action::kBottom:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(0, 0, 1));
    case Action::kCorner:
      return workspace.zoomTo(TheSelection{}, glm::dvec3(-1, 1, -1));
    case Action::kSelectParent:
      return workspace.selection.chooseParent();
    case Action::kNextFound:
      return stepThroughFound(workspace, 1);
    case Action::kPreviousFound:
      return stepThroughFound(workspace, -1);
    case Action::kHide:
      session.hide(TheSelection{});
      return session.select(query::PartSet{});
    case Action::kGhost:
      session.ghost(TheSelection{});
      return session.select(query::PartSet{});
    case Action::kIsolate:
      return session.isolate(TheSelection{});
    case Action::kGhostOthers:
      return session.isolate(TheSelection{}, Visibility::kGhost);
    case Action::kShowAll:
      return session.show(Everything{});
    case Action::kUndo:
      return markup.active && markup.canUndo() ? markup.undo() : session.undo();
    case Action::kRedo:
      return markup.active && markup.canRedo() ? markup.redo() : session.redo();
    case Action::kMarkUp:
      markup.finishTyping();
      markup.active = !markup.active;
      return;
    case Action::kRemoveMarkup:
      if (markup.active) markup.remove();
      return;
    case Action::kLevelSection:
      return addLevelSection(workspace);
    case Action::kSectionBox:
      return addSectionBox(workspace);
    case Action::kClearSections:
      return workspace.setSections({});
    case Action::kNextView:
      return stepThroughViews(workspace, 1);
    case Action::kPreviousView:
      return stepThroughViews(workspace, -1);
    case Action::kNextChange:
    case Action::kPreviousChange:
      return stepThroughChanges(workspace, action == Action::kNextChange);
    case Action::kFlipModels:
      return flipModels(workspace);
    case Action::kRecord:
      return workspace.toggleRecording();
    case Action::kPlay:
      return togglePlaying(workspace);
    case Action::kNextCamera:
      return stepAlongPath(workspace, 1);
    case Action::kPreviousCamera:
      return stepAlongPath(workspace, -1);
    case Action::kScreenshot:
      return workspace.saveScreenshot();
    case Action::kCancel:
      return cancel(workspace);
    default:
      return;
  }
}

bool isPossible(const Workspace& workspace, Action action) {
  const ReviewSession& session = workspace.session;
  switch (action) {
    case Action::kHide:
    case Action::kIsolate:
    case Action::kGhost:
    case Action::kGhostOthers:
      return workspace.selection.count() > 0;
    case Action::kSelectParent:
      return workspace.selection.row().has_value();
    case Action::kShowAll:
      return !session.marks().hidden.empty() || !session.marks().ghosted.empty();
    case Action::kUndo:
      return session.canUndo() || (workspace.markup.active && workspace.markup.canUndo());
    case Action::kRedo:
      return session.canRedo() || (workspace.markup.active && workspace.markup.canRedo());
    case Action::kNextFound:
    case Action::kPreviousFound:
      return session.found() && !session.found()->rows.empty();
    case Action::kNextChange:
    case Action::kPreviousChange:
    case Action::kFlipModels:
      return workspace.comparison != nullptr;
    case Action::kApproveClash:
      return session.clashes() && session.clashes()->tracked();
    case Action::kClearSections:
      return session.sections() != Sections{};
    case Action::kExportBcf:
    case Action::kExportRecord:
    case Action::kNextView:
    case Action::kPreviousView:
      return !session.saved().views.empty();
    case Action::kPlay:
    case Action::kNextCamera:
    case Action::kPreviousCamera:
      return !workspace.player.path().empty();
    default:
      return true;
  }
}

bool isOn(const Workspace& workspace, Action action) {
  const Pilot& pilot = workspace.pilot;
  switch (action) {
    case Action::kOrbit:
      return pilot.travel() == Travel::kOrbit;
    case Action::kFly:
      return pilot.travel() == Travel::kFly;
    case Action::kWalk:
      return pilot.travel() == Travel::kWalk;
    case Action::kGravity:
      return pilot.gravity;
    case Action::kCollision:
      return pilot.collision;
    case Action::kOrthographic:
      return pilot.camera().orthographic();
    case Action::kPlan:
      return workspace.plan() != nullptr;
    case Action::kMarkUp:
      return workspace.markup.active;
    case Action::kRecord:
      return workspace.player.recording();
    case Action::kPlay:
      return workspace.player.playing();
    default:
      return false;
  }
}

}  // namespace gangway::viewer::desktop
