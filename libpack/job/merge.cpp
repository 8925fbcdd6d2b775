#include "libpack/job/merge.h"

#include <fmt/core.h>
#include <sys/resource.h>
#include <tbb/parallel_for.h>
#include <algorithm>
#include <deque>
#include <map>
#include <set>

#include "formats/store/outputs.h"
#include "formats/store/stale_dates.h"
#include "libpack/job/map_anchor.h"
#include "libpack/job/outliers.h"
#include "libpack/job/output_checks.h"
#include "libpack/job/store_output.h"
#include "libpack/job/work/paths.h"
#include "libpack/merge/respool.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

/// Every store is open at once.
void allowManyOpenFiles() {
  rlimit files{};
  if (::getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &files);
}

BuildOptions optionsOf(std::span<const Store* const> stores) {
  const Store& first = *stores.front();
  BuildOptions options{.toleranceMetres = first.manifest().toleranceMetres, .clusterTriangles = kMinClusterTriangles};
  for (const Store* store : stores) {
    const Manifest& manifest = store->manifest();
    if (manifest.toleranceMetres != options.toleranceMetres) {
      throw FileError(
          store->path(),
          fmt::format("its tolerance is {:g} mm, and that of {} is {:g} mm", manifest.toleranceMetres * 1000,
                      first.path().string(), options.toleranceMetres * 1000),
          "pack both with the same --tolerance");
    }
    options.clusterTriangles = std::clamp(manifest.clusterTriangles, options.clusterTriangles, kMaxClusterTriangles);
  }
  return options;
}

/// A source that one store left out and another holds is not missing.
BuildInput joinManifests(std::span<const Store* const> stores) {
  BuildInput input;
  std::map<std::string, const Store*> holders;
  for (const Store* store : stores) {
    for (const SourceRecord& source : store->manifest().sources) {
      const auto [holder, isNew] = holders.emplace(source.name, store);
      if (!isNew) {
        throw FileError(
            store->path(),
            fmt::format("it holds a source called {}, and so does {}", source.name, holder->second->path().string()),
            "leave it out of one, or give it another `name` in a project file");
      }
      input.sources.push_back(source);
    }
  }
  std::set<std::string> missing;
  for (const Store* store : stores) {
    for (const Omission& omission : store->manifest().omitted) {
      if (omission.part || (!holders.contains(omission.source) && missing.insert(omission.source).second)) {
        input.omitted.push_back(omission);
      }
    }
  }
  std::ranges::sort(input.sources, {}, &SourceRecord::name);
  std::ranges::stable_sort(input.omitted, {}, &Omission::source);
  return input;
}

/// `merge` moves nothing, so sources that were packed in different frames would be out of place.
void checkFrames(std::span<const Store* const> stores, const JobResources& resources) {
  const auto wasLinedUp = [](const Store* store) {
    return std::ranges::any_of(store->manifest().sources,
                               [](const SourceRecord& source) { return source.facts.contains(kAnchorFact); });
  };
  std::optional<MapAnchor> first;
  for (const Store* store : stores) {
    const std::optional<MapAnchor> own = anchorOf(store->manifest());
    // A conversion of zeros may be none at all.
    if (!own || (glm::dvec2(own->conversion.originMetres) == glm::dvec2(0) && !wasLinedUp(store))) continue;
    if (!first) first = own;
    if (own->conversion == first->conversion) continue;
    const FileError fault(
        store->path(),
        fmt::format("it is in the frame of {}, and another store in that of {}, which has another map conversion",
                    own->source, first->source),
        "pack each with --only from all the sources and with the same --anchor, or with --georeference");
    if (std::ranges::any_of(stores, wasLinedUp)) throw FileError(fault);
    resources.warn(fault.what());
  }
}

/// Makes the spools that are not there yet.
std::vector<fs::path> respoolAll(std::span<const Store* const> stores, const BuildOptions& options,
                                 const fs::path& scratch, const BuildProgress& progress) {
  std::vector<fs::path> spools(stores.size());
  std::mutex mutex;
  std::uint64_t doneBytes = 0;
  const auto onRead = [&](std::uint64_t bytes) {
    const std::scoped_lock lock(mutex);
    progress("reading stores", "bytes", doneBytes += bytes, 0);
  };
  tbb::parallel_for(std::size_t{0}, stores.size(), [&](std::size_t i) {
    spools[i] = scratch / fmt::format("store-{}", i);
    if (!fs::exists(spools[i]))
      respool({.store = *stores[i], .options = options, .neighbours = stores}, spools[i], onRead);
  });
  return spools;
}

}  // namespace

BuildReport merge(const MergeRequest& request, const BuildProgress& progress) {
  refuseToReplace(request.output, request.stores);
  checkStoreOutput(request.output);
  allowManyOpenFiles();
  std::deque<Store> opened;
  std::vector<const Store*> stores;
  std::uint64_t storeBytes = 0;
  for (const fs::path& path : request.stores) {
    stores.push_back(&opened.emplace_back(path));
    storeBytes += stores.back()->sizeBytes();
  }
  const BuildOptions options = optionsOf(stores);
  std::ranges::stable_sort(stores, {}, [](const Store* store) {
    const Manifest& manifest = store->manifest();
    return manifest.sources.empty() ? std::string() : manifest.sources.front().name;
  });
  BuildInput input = joinManifests(stores);

  StoreOutput output(request.output);
  JobResources resources(request.work, request.output, {hashOfPaths({&request.output, 1}), hashOfPaths(request.stores)},
                         request.limits, request.warnNow);
  checkFrames(stores, resources);
  // What is copied takes its own size again. What is rebuilt takes five times that.
  resources.checkDisks(3 * storeBytes, storeBytes);
  BuildReport report;
  repeatWhileDamaged([&] {
    onBuilderThreads(resources.limits(),
                     [&] { input.spools = respoolAll(stores, options, resources.work().scratch(), progress); });
    report = output.build(input, options, resources, progress);
  });
  resources.warn(checkOwnPeak(resources.limits()));
  for (const Strays& strays : straysOf(output.built())) {
    for (const std::string& warning : describe(strays)) resources.warn(strays.source + ": " + warning);
  }
  StaleDates dates;
  for (const Store* store : stores) dates.merge(readStaleDates(*store));
  writeStaleDates(request.output, dates);
  output.publish(resources);
  resources.work().finish();
  return report;
}

}  // namespace gangway::packing
