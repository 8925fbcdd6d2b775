#include "viewer/desktop/picture/sketch.h"

#include <array>

#include "librender/frame/view.h"

namespace gangway::viewer::desktop {

glm::vec2 Sketch::inWindow(const glm::dvec3& point) const {
  const glm::dvec3 place = placeInPicture(camera_, area_.size, point);
  return area_.corner + glm::vec2(place.x, area_.size.y - place.y);
}

std::optional<glm::vec2> Sketch::placeOf(const glm::dvec3& point) const {
  const glm::dvec3 place = placeInPicture(camera_, area_.size, point);
  const bool within = place.x >= 0 && place.y >= 0 && place.x <= area_.size.x && place.y <= area_.size.y;
  return within && place.z >= kNearMetres ? std::optional(inWindow(point)) : std::nullopt;
}

double Sketch::metresPerPixel(const glm::dvec3& point) const {
  return heightAtDepth(camera_, glm::dot(point - camera_.eye, axesOf(camera_)[2])) / area_.size.y;
}

void Sketch::line(const glm::dvec3& from, const glm::dvec3& to, ImU32 colour, float widthEms) const {
  // It is clipped in double precision, since an end near the eye's plane lands too far out for a float.
  const auto margins = [&](const glm::dvec3& point) {
    const glm::dvec3 seen = (point - camera_.eye) * axesOf(camera_);
    const double height = heightAtDepth(camera_, seen.z);
    const double width = height * area_.size.x / area_.size.y;
    return std::array{seen.z - kNearMetres, width - seen.x, width + seen.x, height - seen.y, height + seen.y};
  };
  const auto first = margins(from);
  const auto last = margins(to);
  double start = 0;
  double end = 1;
  for (std::size_t side = 0; side < first.size(); ++side) {
    if (first[side] < 0 && last[side] < 0) return;
    if (first[side] < 0) start = std::max(start, first[side] / (first[side] - last[side]));
    if (last[side] < 0) end = std::min(end, first[side] / (first[side] - last[side]));
  }
  if (start >= end) return;
  // ImGui moves a line by half a pixel.
  const ImVec2 a = ui::im(inWindow(from + (to - from) * start) - 0.5F);
  const ImVec2 b = ui::im(inWindow(from + (to - from) * end) - 0.5F);
  const float width = std::max(ui::em(widthEms), 1.0F);
  ImGui::GetWindowDrawList()->AddLine(a, b, ink::kRim, width + 2);
  ImGui::GetWindowDrawList()->AddLine(a, b, colour, width);
}

void Sketch::box(const Box& box, ImU32 colour, float widthEms, double share) const {
  for (int corner = 0; corner < 8 && !box.empty(); ++corner) {
    for (const int axis : {1, 2, 4}) {
      line(box.corner(corner), glm::mix(box.corner(corner), box.corner(corner ^ axis), share), colour, widthEms);
    }
  }
}

void Sketch::dot(const glm::dvec3& point, ImU32 colour) const {
  const std::optional<glm::vec2> place = placeOf(point);
  if (!place) return;
  ImGui::GetWindowDrawList()->AddCircleFilled(ui::im(*place), ui::em(0.2F) + 1.5F, ink::kPlate);
  ImGui::GetWindowDrawList()->AddCircleFilled(ui::im(*place), ui::em(0.2F), colour);
}

void Sketch::tag(glm::vec2 middle, std::string_view words, ImU32 colour) const {
  const glm::vec2 padding(ui::em(0.35F), ui::em(0.12F));
  const glm::vec2 size = glm::vec2(ui::widthOf(words), ImGui::GetFontSize()) + 2.0F * padding;
  const glm::vec2 corner =
      glm::floor(glm::max(glm::min(middle - size / 2.0F, area_.corner + area_.size - size), area_.corner));
  ImGui::GetWindowDrawList()->AddRectFilled(ui::im(corner), ui::im(corner + size), ink::kPlate, ui::em(0.2F));
  ui::drawText(corner + padding, words, colour);
}

}  // namespace gangway::viewer::desktop
