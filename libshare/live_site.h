#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <set>

#include "libpack/publish/site.h"

namespace gangway::sharing {

/// Takes a line for the user, on any thread.
using Teller = std::function<void(std::string_view)>;

/// The site of whatever store is at a path now, together with the files that pages loaded earlier may still ask for.
/// Any thread may call it.
class LiveSite {
 public:
  /// Reads what lies beside a store. Throws FileError.
  using Describer = std::function<packing::Publication(const Store&)>;

  /// Each store that is kept is an open file, whose room on the disk is not freed if it has been replaced.
  static constexpr std::size_t kMostStores = 8;
  /// Editions of one store differ in their views or clashes, which a page fetches as it opens.
  static constexpr std::size_t kMostEditionsOfStore = 3;

  /// Throws FileError.
  LiveSite(std::filesystem::path store, Describer describe, packing::WebViewer viewer, Teller tell);

  /// Reads the store's path and the files beside it anew. If that fails, it tells why and gives the last page.
  [[nodiscard]] std::string page();
  /// Any other file. Nothing if there is none. If it cannot be read, this tells why and throws.
  [[nodiscard]] std::optional<std::string> read(std::string_view path);

 private:
  struct Edition;
  /// The newest first.
  using Editions = std::vector<std::shared_ptr<const Edition>>;

  void renew();
  [[nodiscard]] Editions editions();
  /// Pages try again, so a fault is told only once for each page that is loaded.
  void tellOnce(const std::string& fault);

  std::filesystem::path store_;
  Describer describe_;
  packing::WebViewer viewer_;
  Teller tell_;
  std::mutex renewing_;
  std::atomic<std::uint64_t> renewalsBegun_ = 0;
  /// For the two below. It is never held while the disk is read.
  std::mutex mutex_;
  Editions editions_;
  std::set<std::string> told_;
};

}  // namespace gangway::sharing
