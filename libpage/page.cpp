#include "libpage/page.h"

#include "formats/store/placement.h"

namespace gangway::paging {

Paint PagedNode::paint(std::size_t index) const {
  return page->placement ? placePaint(geometry.paints[index], *page->placement) : geometry.paints[index];
}

glm::dvec3 PagedNode::metresOf(const glm::vec3& position) const {
  const glm::dvec3 own = geometry.origin + glm::dvec3(position);
  return page->placement ? page->rotation * own + page->placement->translation : own;
}

}  // namespace gangway::paging
