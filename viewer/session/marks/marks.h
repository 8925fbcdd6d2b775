#pragma once

#include <memory>

#include "formats/documents/saved_view.h"
#include "formats/store/review_state.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {
class Review;
struct ReviewRequest;
}  // namespace gangway::query

namespace gangway::viewer::inline session {

struct LegendEntry {
  std::string label;
  Colour colour;
  query::PartSet parts;
  std::size_t count = 0;
};

/// A ColourScheme, worked out. No part is in two entries, and a part that is in none keeps its own colour.
struct Legend {
  ColourScheme scheme;
  std::vector<LegendEntry> entries;
};

struct Recolouring {
  Colour colour;
  query::PartSet parts;

  bool operator==(const Recolouring&) const = default;
};

/// What the user has done to the parts of one PartIndex.
struct Marks {
  query::PartSet selected;
  /// No part is in both.
  query::PartSet hidden;
  query::PartSet ghosted;
  /// What is shown was chosen, and not what is hidden: parts that a later repack adds are to be hidden.
  bool isolating = false;
  /// No part is in two. They go over the legend.
  std::vector<Recolouring> colours;
  /// Null unless parts are coloured by source or by a property.
  std::shared_ptr<const Legend> legend;

  void hide(const query::PartSet& parts);
  void ghost(const query::PartSet& parts);
  void show(const query::PartSet& parts);
  /// Shows `parts`, and hides or ghosts the rest. Ghosting the rest leaves hidden what was hidden before, unless that
  /// was by isolating.
  void isolate(const query::PartIndex& index, const query::PartSet& parts, Visibility rest);
  /// With no colour, they get their own back.
  void recolour(const query::PartSet& parts, std::optional<Colour> colour);

  [[nodiscard]] Look lookOf(query::Item part) const;
  bool operator==(const Marks&) const = default;
};

/// The marks that a request's GLOBs ask for, added to `marks`. Those that match nothing are added to `unmatched`.
/// Throws FileError or Cancelled.
[[nodiscard]] Marks withRequest(const query::PartIndex& index, Marks marks, const query::ReviewRequest& request,
                                std::vector<std::string>& unmatched, const std::stop_token& stop = {});

/// Without sections.
[[nodiscard]] query::Review reviewOf(const query::PartIndex& index, const Marks& marks);

}  // namespace gangway::viewer::inline session
