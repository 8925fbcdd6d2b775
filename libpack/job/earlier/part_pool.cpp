#include "libpack/job/earlier/part_pool.h"

#include <utility>

#include "libidentity/digest.h"

namespace gangway::packing {

PartTraits::PartTraits(const TreeEntry& part)
    : identifier(identity::identifierHashOf(part.identified, part.properties)),
      kind(hashOf(part.name, part.triangles)) {
  constexpr double kStepsPerMetre = 100;
  // Adding zero makes -0 the same as 0.
  const Box steps{glm::round(part.bounds.min * kStepsPerMetre) + 0.0,
                  glm::round(part.bounds.max * kStepsPerMetre) + 0.0};
  place = hashOf(std::as_bytes(std::span(&steps, 1)));
}

void PartPool::add(const PartTraits& part, std::size_t owner) {
  for (const std::uint64_t trait : {part.identifier, part.place, part.kind}) {
    if (trait != 0) byTrait_.emplace(trait, owners_.size());
  }
  owners_.emplace_back(owner);
}

std::optional<std::size_t> PartPool::claim(const PartTraits& part) {
  for (const std::uint64_t trait : {part.identifier, part.place, part.kind}) {
    while (const auto candidate = byTrait_.extract(trait)) {
      if (const std::optional<std::size_t> owner = std::exchange(owners_[candidate.mapped()], std::nullopt))
        return owner;
    }
  }
  return std::nullopt;
}

}  // namespace gangway::packing
