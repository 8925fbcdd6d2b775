#include "viewer/web/review/desk.h"

#include "libbase/json/json_value.h"
#include "viewer/session/tools/section_handles.h"

namespace gangway::viewer::web {

Desk::Desk(const Store& opened) : store(opened), session(opened, {.executor = &executor}) {}

void Desk::follow(const Call& call) {
  camera = call.get<Camera>("camera");
  sizePixels = glm::max(call.get<glm::ivec2>("size"), 1);
  middle_ = call.has("middle") ? std::optional(call.get<glm::dvec3>("middle")) : std::nullopt;
  staying_ = call.json.value("stay", false);
}

Outlook Desk::outlook() const {
  const Box& model = store.manifest().bulkBounds();
  return {camera, static_cast<double>(sizePixels.x) / sizePixels.y, model, shownBoundsOf(*session.review(), model)};
}

query::Sight Desk::sightOf(const Call& call) const {
  return query::sightThrough(camera, sizePixels, call.get<glm::dvec2>("pixel"), call.get<double>("reach"));
}

glm::dvec3 Desk::focus() const {
  if (!selection.bounds().empty()) return selection.bounds().centre();
  // One mast or caisson can take the middle of the bounds far from all else, so this is the median of the parts.
  const std::vector<query::Item> shown = (index().all() - session.marks().hidden).items();
  std::vector<glm::dvec3> centres;
  for (const query::Item part : shown) {
    if (const Box bounds = index().boundsOf(part); !bounds.empty()) centres.push_back(bounds.centre());
  }
  glm::dvec3 heart = camera.target;
  for (int axis = 0; axis < 3 && !centres.empty(); ++axis) {
    const auto median = centres.begin() + std::ssize(centres) / 2;
    std::ranges::nth_element(centres, median, {}, [axis](const glm::dvec3& centre) { return centre[axis]; });
    heart[axis] = (*median)[axis];
  }
  return focusOf(outlook(), middle_, heart);
}

void Desk::goTo(const Camera& to) {
  if (!staying_) goal = to;
}

void Desk::frame(const Box& bounds) {
  if (staying_ || bounds.empty()) return;
  session.chooseCamera(camerasToShow(outlook(), bounds, std::nullopt), bounds, [this](const Camera& to) { goTo(to); });
}

void Desk::zoomTo(Target target) {
  session.boundsOf(std::move(target), [this](const Box& bounds) { frame(bounds); });
}

Json Window::over(std::size_t total, const std::function<Json(std::size_t)>& describe) const {
  const std::size_t start = std::min(first, total - std::min(total, count));
  Json rows = Json::array();
  for (std::size_t row = start; row < total && row - start < count; ++row) rows.push_back(describe(row));
  return {{"total", total}, {"first", start}, {"rows", rows}};
}

std::uint64_t idIn(const Call& call) {
  const JsonValue::Json text = call.text("id");
  return JsonValue(text, "The id in the address").hexadecimal("", 16);
}

}  // namespace gangway::viewer::web
