#pragma once

#include <memory>
#include <variant>

#include "formats/store/part.h"

namespace gangway::inline formats {

// What a views file remembers of the things that it names, so that they are known again in a later store.
// libquery/identity gathers and weighs it.

/// All that is compared of a part, in a fixed size.
struct Digest {
  /// The caller's own note of which part this is. It is neither compared nor kept.
  std::uint64_t ticket = 0;
  PartId id = 0;
  /// Hashes its GUID or RefNo, which, unlike `id`, outlasts the source's name. 0 if it has none.
  std::uint64_t identifierHash = 0;
  /// Leaves out the source, and the numbers that readers give to nameless parts and groups.
  std::uint64_t pathHash = 0;
  std::uint64_t propertiesHash = 0;
  /// Hashes the name of its occurrence, such as "Bolt:2". 0 if it has none that a person gave it.
  std::uint64_t instanceHash = 0;
  /// If its path counts it among others, as "BOX 2 of P-101" does, this hashes the path without the count. Else 0.
  std::uint64_t seriesHash = 0;
  std::uint64_t triangles = 0;
  Box bounds;
  PartSignature signature;
  Colour colour;
  bool identified = false;
  bool named = false;
  /// Its properties hold a number that follows the exporter's order.
  bool numbered = false;

  bool operator==(const Digest&) const = default;
};

/// How many parts of a source could be taken for one part, by each kind of evidence. It counts among them itself.
struct Rivals {
  /// With its identifier.
  std::uint64_t sharers = 0;
  /// With its path; with its properties and colour too; and with its geometry as well.
  std::uint64_t namesakes = 0;
  std::uint64_t alike = 0;
  std::uint64_t twins = 0;
  /// With its path, and nearly in its place.
  std::uint64_t neighbours = 0;
  /// Under any name: with its geometry, and with its shape.
  std::uint64_t coincident = 0;
  std::uint64_t lookalikes = 0;
  std::uint64_t series = 0;
  /// The sum of the namesakes' placement hashes. It tells whether all but one have stayed as they were.
  std::uint64_t placementsSum = 0;

  bool operator==(const Rivals&) const = default;
};

/// One part, in hashes that depend on neither the source's name nor the store's tolerance.
struct Sample {
  std::uint64_t identifierHash = 0;
  std::uint64_t placeHash = 0;
  std::uint64_t nameHash = 0;

  bool operator==(const Sample&) const = default;
};

/// What a source or a group holds.
struct Contents {
  std::uint64_t parts = 0;
  /// Drawn as if at random.
  std::vector<Sample> samples;

  bool operator==(const Contents&) const = default;
};

/// A pointer, perhaps null, that compares by what it points to.
template <class T>
struct Shared : std::shared_ptr<const T> {
  Shared() = default;
  explicit Shared(T value) : std::shared_ptr<const T>(std::make_shared<const T>(std::move(value))) {}

  bool operator==(const Shared& other) const {
    return this->get() == other.get() || (*this && other && **this == *other);
  }
};

/// What tells a source under a new name.
struct SourceEvidence {
  std::string name;
  Contents contents;
  /// Every source of the store that it was in, in order. None of those is this one renamed.
  Shared<std::vector<SourceId>> company;

  bool operator==(const SourceEvidence&) const = default;
};

struct Evidence {
  /// The reference had already lost track of its part when evidence was sought.
  struct Lost {
    bool operator==(const Lost&) const = default;
  };
  struct OfSource {
    bool operator==(const OfSource&) const = default;
  };
  struct OfGroup {
    /// How many groups had its path.
    std::uint64_t namesakes = 0;
    Contents contents;

    bool operator==(const OfGroup&) const = default;
  };
  struct OfPart {
    Digest digest;
    Rivals rivals;
    /// Among its twins, in the source's order.
    std::uint64_t rank = 0;

    bool operator==(const OfPart&) const = default;
  };

  /// The reference's id, or the hash of its path. If someone has edited that, the evidence is of something else.
  std::uint64_t subject = 0;
  SourceId sourceId = 0;
  /// Hashes the source's part table.
  std::uint64_t tableHash = 0;
  double toleranceMetres = 0;
  /// Null in a view that was copied out of another file by hand.
  Shared<SourceEvidence> source;
  std::variant<Lost, OfSource, OfGroup, OfPart> about;

  bool operator==(const Evidence&) const = default;
};

}  // namespace gangway::inline formats
