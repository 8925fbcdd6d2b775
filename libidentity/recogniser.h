#pragma once

#include <memory>
#include <span>

#include "formats/documents/saved_view.h"
#include "libidentity/location.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::identity {

/// Ties references to what they name in one store, and finds there what references from another store name. It reads
/// the part tables of the sources that it is asked about, and keeps what it last made of them. Any thread may call any
/// method, and each throws FileError.
class Recogniser {
 public:
  /// `store` must outlive it.
  explicit Recogniser(const Store& store);
  ~Recogniser();

  /// Gives evidence to those that have none, taking their ids and paths to be of this store. They are those of one view
  /// or set. True if any got some.
  bool addEvidence(std::span<PartRef* const> refs);
  /// The same, and ties to this store the measurements that cannot be taken again.
  bool addEvidence(SavedView& view);

  /// One for each reference.
  [[nodiscard]] std::vector<Location> locate(std::span<PartRef* const> refs);

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Null if it has none, or has been edited since.
[[nodiscard]] const Evidence* evidenceOf(const PartRef& ref);

}  // namespace gangway::identity
