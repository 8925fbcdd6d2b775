#include "libshare/live_site.h"

#include <fmt/core.h>

#include <map>

#include "formats/store/store.h"
#include "libbase/read_failure.h"

namespace gangway::sharing {

struct LiveSite::Edition {
  Edition(const std::filesystem::path& path, const Describer& describe, const packing::WebViewer& viewer)
      : store(path), site(store, describe(store), viewer), page(site.read(packing::Site::kPage).value()) {}

  Store store;
  packing::Site site;
  std::string page;
};

LiveSite::LiveSite(std::filesystem::path store, Describer describe, packing::WebViewer viewer, Teller tell)
    : store_(std::move(store)), describe_(std::move(describe)), viewer_(std::move(viewer)), tell_(std::move(tell)) {
  renew();
}

std::string LiveSite::page() {
  const std::uint64_t begunBefore = renewalsBegun_;
  const std::lock_guard turn(renewing_);
  // One that began while this waited its turn has seen all that this would.
  if (renewalsBegun_ == begunBefore) {
    ++renewalsBegun_;
    try {
      readOnce([&] { renew(); });
    } catch (const std::exception& error) {
      tellOnce(fmt::format("{} (visitors get the model as it was before)", error.what()));
    }
  }
  return editions().front()->page;
}

void LiveSite::renew() {
  // It takes the place of one with the same page, which may be of a damaged copy that has since been mended.
  const auto newest = std::make_shared<const Edition>(store_, describe_, viewer_);
  Editions kept{newest};
  std::map<std::uint64_t, std::size_t> countByStore{{newest->store.contentHash(), 1}};
  for (const auto& edition : editions()) {
    const std::uint64_t hash = edition->store.contentHash();
    if (edition->page == newest->page || (countByStore.size() == kMostStores && !countByStore.contains(hash))) continue;
    if (++countByStore[hash] <= kMostEditionsOfStore) kept.push_back(edition);
  }
  const std::lock_guard lock(mutex_);
  editions_.swap(kept);
  told_.clear();
}

std::optional<std::string> LiveSite::read(std::string_view path) {
  std::exception_ptr failure;
  for (const auto& edition : editions()) {
    try {
      // The page tries again by itself, and to wait here would hold up other visitors.
      std::optional<std::string> bytes;
      readOnce([&] { bytes = edition->site.read(path); });
      if (bytes) return bytes;
    } catch (const std::exception& error) {
      tellOnce(error.what());
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
  return std::nullopt;
}

LiveSite::Editions LiveSite::editions() {
  const std::lock_guard lock(mutex_);
  return editions_;
}

void LiveSite::tellOnce(const std::string& fault) {
  std::unique_lock lock(mutex_);
  const bool isNew = told_.insert(fault).second;
  lock.unlock();
  if (isNew) tell_(fault);
}

}  // namespace gangway::sharing
