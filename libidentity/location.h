#pragma once

#include <optional>
#include <vector>

#include "formats/store/part.h"

namespace gangway::identity {

/// What has become of the thing that a reference names.
struct Location {
  enum class Status : std::uint8_t {
    /// Its source is as it was, or there is no evidence: the reference's own id or path holds.
    kAsWritten,
    kFound,
    kGone,
    /// Something is there that may be it, or may be another.
    kInDoubt,
  };

  Status status = Status::kAsWritten;
  /// These three are for kFound: the source's place in the manifest, and a part's id or groups' places in its table.
  std::size_t source = 0;
  PartId id = 0;
  std::vector<std::uint32_t> entries;
  /// How far a part has gone. Absent if it was turned or reshaped.
  std::optional<glm::dvec3> shiftMetres = glm::dvec3(0);
};

}  // namespace gangway::identity
