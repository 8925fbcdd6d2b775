#include "formats/store/map_facts.h"

#include <fmt/core.h>

#include <glm/ext/matrix_transform.hpp>
#include <sstream>

namespace gangway::inline formats {
namespace {

constexpr const char* kOrigin = " origin (m)";
constexpr const char* kRotation = " rotation (degrees)";
constexpr const char* kScale = " scale";
constexpr const char* kFactors = " factors";

/// Takes numbers that commas part.
template <class... Numbers>
bool readFact(const Properties& facts, const std::string& key, Numbers&... numbers) {
  const auto found = facts.find(key);
  if (found == facts.end()) return false;
  std::istringstream text(found->second + ',');
  char comma = 0;
  return (static_cast<bool>(text >> numbers >> comma) && ...);
}

}  // namespace

glm::dmat4 MapConversion::placement() const {
  return glm::scale(glm::rotate(glm::translate(glm::dmat4(1), originMetres), glm::radians(degrees), {0, 0, 1}),
                    scale * factors);
}

void MapConversion::describe(const std::string& prefix, Properties& facts) const {
  facts[prefix + kOrigin] = fmt::format("{:.4f}, {:.4f}, {:.4f}", originMetres.x, originMetres.y, originMetres.z);
  facts[prefix + kRotation] = fmt::format("{:.9g}", degrees);
  facts[prefix + kScale] = fmt::format("{:.9g}", scale);
  if (factors != glm::dvec3(1))
    facts[prefix + kFactors] = fmt::format("{:.9g}, {:.9g}, {:.9g}", factors.x, factors.y, factors.z);
}

std::optional<MapConversion> MapConversion::describedBy(const Properties& facts, const std::string& prefix) {
  MapConversion map;
  readFact(facts, prefix + kFactors, map.factors.x, map.factors.y, map.factors.z);
  const bool whole = readFact(facts, prefix + kOrigin, map.originMetres.x, map.originMetres.y, map.originMetres.z) &&
                     readFact(facts, prefix + kRotation, map.degrees) && readFact(facts, prefix + kScale, map.scale);
  return whole && glm::determinant(map.placement()) > 0 ? std::optional(map) : std::nullopt;
}

}  // namespace gangway::inline formats
