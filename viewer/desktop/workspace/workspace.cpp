#include "viewer/desktop/workspace/workspace.h"

#include <thread>
#include <utility>

#include "formats/documents/camera_file.h"
#include "formats/store/store.h"
#include "viewer/desktop/window/clock.h"
#include "viewer/desktop/workspace/new_file.h"
#include "viewer/desktop/workspace/plan.h"
#include "viewer/session/bcf/bcf_changes.h"
#include "viewer/session/control/navigation.h"
#include "viewer/session/control/viewpoints.h"
#include "viewer/session/tools/comparison.h"
#include "viewer/session/tools/section_handles.h"
#include "viewer/snapshot/annotate.h"

namespace gangway::viewer::desktop {
namespace {

/// One turn of the loop while something moves but nothing is drawn, and the first step after a sleep.
constexpr double kTickSeconds = 1.0 / 60;
/// A stall must not throw the user across the model.
constexpr double kLongestStepSeconds = 0.5;
/// How often the loading of the part tree, and a server's state, are shown anew.
constexpr double kProgressSeconds = 0.25;
constexpr double kRemoteSeconds = 1;
constexpr double kPatienceSeconds = 0.4;

double aspectOf(glm::ivec2 sizePixels) { return static_cast<double>(sizePixels.x) / sizePixels.y; }

render::RenderOptions withoutPlan(render::RenderOptions options) {
  options.memoryBytes -= Plan::shareOf(options.memoryBytes);
  return options;
}

render::View firstView(const Workspace::Setup& setup, bool stereo) {
  render::View view = setup.opening.view;
  view.sizePixels = glm::max(setup.picturePixels, 1);
  const bool narrowed = view.review && !view.review->shownBounds().empty();
  const Box& bounds = narrowed ? view.review->shownBounds() : setup.store->manifest().bulkBounds();
  if (setup.opening.framed) view.camera = framing(bounds, aspectOf(view.sizePixels) / (stereo ? 2 : 1));
  return view;
}

}  // namespace

Workspace::Workspace(const Setup& setup, const ViewerOptions& options, render::gl::GlContext& context, Messages& sink)
    : store_(setup.store),
      messages(sink),
      since(setup.opening.since),
      comparison(since ? std::make_unique<Comparison>(*store_, since, setup.wake) : nullptr),
      renderer(comparison ? comparison->store() : *store_, context, withoutPlan(options.render)),
      frames(renderer, options.framesPerSecond),
      session(*store_, {.request = setup.opening.request,
                        .start = setup.opening.view.review,
                        .viewsFile = setup.opening.viewsFile.empty() ? setup.viewsFile : setup.opening.viewsFile,
                        .wake = setup.wake}),
      selection(session),
      measure(session),
      view(firstView(setup, options.render.eyeDistanceMetres.has_value())),
      startCamera(view.camera),
      pilot(
          startCamera, store_->manifest().bulkBounds(), [this](const Cursor& cursor) { return pointAt(cursor); },
          [this](const query::Walker& walker, const query::Stride& stride) { return session.walk(walker, stride); }),
      player(setup.opening.path),
      outFolder_(options.outFolder),
      advancedSeconds_(clockSeconds()),
      steered_(startCamera) {
  if (comparison) view.review = reviewToDraw();
  const std::uint64_t planBytes = Plan::shareOf(options.render.memoryBytes);
  if (planBytes > 0 && !store_->manifest().bounds.empty())
    plan_ = std::make_unique<Plan>(comparison ? comparison->store() : *store_, context, planBytes);
  if (const std::optional<std::string> warning = renderer.modeWarning()) messages.complain(*warning);
  if (setup.opening.playAtOnce) play();
  if (!setup.opening.viewName.empty()) restoreView(setup.opening.viewName, setup.opening.request);
}

Workspace::~Workspace() = default;

void Workspace::advance(const std::set<Motion>& motions) {
  const double before = std::exchange(advancedSeconds_, clockSeconds());
  const double elapsedSeconds = advancedSeconds_ - before;
  // Time that was spent asleep is a pause, and no part of the movement that ends it.
  const double stepSeconds = busy_ ? elapsedSeconds : std::min(elapsedSeconds, kTickSeconds);
  player.observe(view.camera, elapsedSeconds - stepSeconds);
  takeInWork();
  steer(motions, stepSeconds);
  player.observe(pilot.camera(), stepSeconds);
  moved_ = pilot.camera() != view.camera;
  // A walker may be pressing on while the floor ahead is read.
  const bool pressing = motions.size() > motions.count(Motion::kHurry);
  busy_ = moved_ || pressing || player.playing() || pilot.underWay();
  view.camera = pilot.camera();
  view.review = reviewToDraw();
}

const std::shared_ptr<const query::Review>& Workspace::reviewToDraw() const {
  return comparison ? comparison->reviewOver(session) : session.review();
}

std::shared_ptr<const Legend> Workspace::legend() const {
  if (session.marks().legend || !comparison || comparison->changes() == nullptr) return session.marks().legend;
  return std::make_shared<Legend>(legendOf(*comparison->changes(), comparison->style(), comparison->store().before()));
}

void Workspace::steer(const std::set<Motion>& motions, double seconds) {
  pilot.move(motions, std::min(seconds, kLongestStepSeconds));
  // The user's own movement takes over from a path that is playing.
  if (pilot.camera() != steered_) player.pause();
  if (player.playing()) {
    pilot.setCamera(player.advance(seconds));
    if (!player.playing()) messages.notify("The path has ended", clockSeconds());
  }
  steered_ = pilot.camera();
}

void Workspace::takeInWork() {
  session.poll();
  selection.update();
  markup.update();
  if (comparison) {
    if (const std::optional<std::string> failure = comparison->poll()) messages.complain(*failure);
    comparison->follow(session);
  }
  workingSinceSeconds_ = session.busy() ? earlier(workingSinceSeconds_, advancedSeconds_) : std::nullopt;
  const std::vector<Measurement>& measurements = session.measurements();
  for (std::size_t i = toldMeasurements_; i < measurements.size(); ++i) {
    messages.notify(inWords(measurements[i], session.unit()), clockSeconds());
  }
  toldMeasurements_ = measurements.size();
  for (const Notice& notice : session.takeNotices()) {
    if (notice.failure) {
      messages.complain(notice.text);
    } else {
      messages.notify(notice.text, clockSeconds());
    }
  }
}

bool Workspace::draw() {
  if (frames.advance(view, clockSeconds())) {
    if (const auto& shown = frames.shown()) messages.observe(*shown, renderer.memoryUse(), renderer.damage());
    return true;
  }
  return planMayDraw() && clockSeconds() >= frames.restSeconds() &&
         plan_->advance(view, planSidePixels, clockSeconds());
}

/// The plan gets only time that the picture has no use for.
bool Workspace::planMayDraw() const {
  return plan() != nullptr && planSidePixels > 0 && !busy_ && !frames.dueSeconds();
}

std::optional<double> Workspace::dueSeconds() const {
  std::optional<double> due = frames.dueSeconds();
  if (const std::optional<double> planDue = planMayDraw() ? plan_->dueSeconds(view) : std::nullopt) {
    due = std::max(*planDue, frames.restSeconds());
  }
  // What was asked for since the last step.
  if (pilot.camera() != view.camera || reviewToDraw() != view.review) return 0;
  // The least interval keeps the loop from spinning where the display does not pace it.
  if (busy_ || pilot.underWay()) due = earlier(due, advancedSeconds_ + (moved_ ? kTickSeconds / 4 : kTickSeconds));
  if (session.index() == nullptr && session.busy()) due = earlier(due, advancedSeconds_ + kProgressSeconds);
  if (workingSinceSeconds_ && !keepsWaiting()) due = earlier(due, *workingSinceSeconds_ + kPatienceSeconds);
  if (renderer.remoteStatus().state != render::remote::RemoteState::kUnused)
    due = earlier(due, advancedSeconds_ + kRemoteSeconds);
  return due;
}

bool Workspace::keepsWaiting() const {
  return workingSinceSeconds_ && advancedSeconds_ >= *workingSinceSeconds_ + kPatienceSeconds;
}

void Workspace::warmUp() {
  session.finish();
  if (comparison) comparison->wait();
  while (plan() != nullptr && planSidePixels > 0 && plan_->dueSeconds(view)) {
    if (!plan_->advance(view, planSidePixels, clockSeconds())) {
      std::this_thread::sleep_for(std::chrono::duration<double>(kTickSeconds));
    }
  }
}

render::View Workspace::workingView() const {
  render::View working = shownView();
  if (const std::optional<double> apartMetres = renderer.eyeDistanceMetres()) {
    const glm::dvec3 toLeft = axesOf(working.camera)[0] * (-*apartMetres / 2);
    working.camera.eye += toLeft;
    working.camera.target += toLeft;
    working.sizePixels.x = std::max(working.sizePixels.x / 2, 1);
  }
  return working;
}

std::optional<glm::dvec3> Workspace::pointAt(const Cursor& cursor) const {
  if (!frames.shown()) return std::nullopt;
  const glm::dvec2 size = workingView().sizePixels;
  const glm::dvec2 pixel = size / 2.0 + cursor * size.y;
  if (pixel.x < 0 || pixel.y < 0 || pixel.x >= size.x || pixel.y >= size.y) return std::nullopt;
  return renderer.pointAt(pixel);
}

Box Workspace::shownBounds() const { return shownBoundsOf(*session.review(), store_->manifest().bulkBounds()); }

Outlook Workspace::outlook() const {
  const double aspect = aspectOf(view.sizePixels) / (renderer.eyeDistanceMetres() ? 2 : 1);
  return {pilot.camera(), aspect, store_->manifest().bulkBounds(), shownBounds()};
}

glm::dvec3 Workspace::focus() const {
  return selection.bounds().empty() ? focusOf(outlook(), pointAt({0, 0}), shownBounds().centre())
                                    : selection.bounds().centre();
}

void Workspace::goTo(const Camera& camera) {
  player.rewind();
  pilot.glideTo(camera);
}

void Workspace::zoomTo(Target target, std::optional<glm::dvec3> direction) {
  session.boundsOf(std::move(target), [this, direction](const Box& bounds) { frame(bounds, direction); });
}

void Workspace::zoomToParts(Target target) {
  session.boundsOf(std::move(target), [this](const Box& bounds) {
    if (!bounds.empty()) frame(bounds, std::nullopt);
  });
}

void Workspace::frame(const Box& bounds, std::optional<glm::dvec3> direction, const Box& around) {
  pilot.arrive();
  session.chooseCamera(camerasToShow(outlook(), bounds, direction, around), bounds,
                       [this](const Camera& camera) { goTo(camera); });
}

void Workspace::restoreView(const std::string& name, const query::ReviewRequest& more) {
  viewName = name;
  session.restoreView(
      name,
      [this](const SavedView& saved) {
        toldMeasurements_ = session.measurements().size();
        measure.cancel();
        goTo(saved.camera);
      },
      more);
}

void Workspace::raiseIssue(IssueDraft draft) {
  const SavedView* current = session.saved().findView(viewName);
  if (current != nullptr && !current->issue && sameCamera(current->camera, draft.view.camera)) {
    std::ranges::copy(markup.markup(), std::back_inserter(draft.view.markup));
    if (markup.began(viewName)) draft.replaces = viewName;
  }
  const bool shown = !draft.mark;
  session.raiseIssue(std::move(draft), [this, shown](const std::string& name) {
    viewName = name;
    if (!shown) restoreView(name);
  });
}

void Workspace::setSections(const Sections& sections) {
  if (session.setSections(sections)) return;
  messages.hint("There is room for " + std::to_string(kMaxSections) + " planes, and the box takes 6", clockSeconds());
}

void Workspace::findStoreys() {
  if (std::exchange(soughtStoreys_, true)) return;
  session.inquire(
      [this](const query::PartIndex& index, const std::stop_token& stop) {
        return [this, found = query::findStoreys(index, stop)] { storeys = found; };
      },
      true);
}

void Workspace::play() {
  steered_ = pilot.camera();
  player.play();
}

void Workspace::toggleRecording() {
  if (!player.recording()) return player.startRecording(pilot.camera());
  player.stopRecording(pilot.camera());
  save("path", "json", [&](const std::filesystem::path& file) { writeCameras(file, player.path()); });
}

void Workspace::saveScreenshot() {
  // Events that came before the key may have moved the camera since the last picture.
  view.camera = pilot.camera();
  while (!frames.shown() || shownView().camera != view.camera) frames.advance(view, clockSeconds());
  ColourImage image = renderer.readColour();
  if (const std::shared_ptr<const Legend> shown = legend()) drawLegend(image, *shown);
  save("screenshot", "png", [&](const std::filesystem::path& file) { writePng(file, image); });
}

/// A full disk or a read-only folder is no reason to close the window.
void Workspace::save(std::string_view stem, std::string_view extension,
                     const std::function<void(const std::filesystem::path&)>& write) {
  try {
    messages.notify("Saved " + writeNewFile(outFolder_, stem, extension, write).string(), clockSeconds());
  } catch (const FileError& error) {
    messages.complain(error.what());
  }
}

}  // namespace gangway::viewer::desktop
