#pragma once

#include <memory>

#include "formats/documents/saved_view.h"
#include "formats/store/review_state.h"
#include "libquery/parts/part_index.h"

namespace gangway {

class Review;
struct ReviewRequest;

struct LegendEntry {
  std::string label;
  Colour colour;
  PartSet parts;
  std::size_t count = 0;
};

/// A ColourScheme, worked out. No part is in two entries, and a part that is in none keeps its own colour.
struct Legend {
  ColourScheme scheme;
  std::vector<LegendEntry> entries;
};

struct Recolouring {
  Colour colour;
  PartSet parts;

  bool operator==(const Recolouring&) const = default;
};

/// What the user has done to the parts of one PartIndex.
struct Marks {
  PartSet selected;
  /// No part is in both.
  PartSet hidden;
  PartSet ghosted;
  /// What is shown was chosen, and not what is hidden: parts that a later repack adds are to be hidden.
  bool isolating = false;
  /// No part is in two. They go over the legend.
  std::vector<Recolouring> colours;
  /// Null unless parts are coloured by source or by a property.
  std::shared_ptr<const Legend> legend;

  void hide(const PartSet& parts);
  void ghost(const PartSet& parts);
  void show(const PartSet& parts);
  /// Shows `parts`, and hides or ghosts the rest. Ghosting the rest leaves hidden what was hidden before, unless that
  /// was by isolating.
  void isolate(const PartIndex& index, const PartSet& parts, Visibility rest);
  /// With no colour, they get their own back.
  void recolour(const PartSet& parts, std::optional<Colour> colour);

  [[nodiscard]] Look lookOf(Item part) const;
  bool operator==(const Marks&) const = default;
};

/// The marks that a request's GLOBs ask for, added to `marks`. Those that match nothing are added to `unmatched`.
/// Throws FileError or Cancelled.
[[nodiscard]] Marks withRequest(const PartIndex& index, Marks marks, const ReviewRequest& request,
                                std::vector<std::string>& unmatched, const std::stop_token& stop = {});

/// Without sections.
[[nodiscard]] Review reviewOf(const PartIndex& index, const Marks& marks);

}  // namespace gangway
