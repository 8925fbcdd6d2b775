#include "libpack/cells/cells_job.h"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>
#include <chrono>

#include "libpack/cells/casting/node_library.h"
#include "libpack/cells/cell_work.h"
#include "libpack/cells/cells_output.h"
#include "libpack/job/work/disk_space.h"
#include "libpack/job/work/paths.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kLeastJobBytes = 192 << 20;
constexpr std::uint64_t kProgramBytes = 48 << 20;
/// What the rays of one thread hold of nodes that the cache has let go.
constexpr std::uint64_t kThreadBytes = 16 << 20;
constexpr std::uint64_t kLeastCacheBytes = 64 << 20;
/// More than this keeps only what no later cell sees.
constexpr std::uint64_t kMostCacheBytes = std::uint64_t{4} << 30;
// The estimate is from one in so many of the cells, within these bounds.
constexpr std::size_t kSampleDivisor = 32;
constexpr std::size_t kLeastSampleCells = 4;
constexpr std::size_t kMostSampleCells = 16;

struct MemoryPlan {
  int threads = 1;
  std::size_t cellsAtOnce = 1;
  std::uint64_t cacheBytes = 0;
};

std::uint64_t bytesToMakeCell(const CellOptions& options) {
  const std::uint64_t texels = std::uint64_t{kCubeFaces} * options.sideTexels * options.sideTexels;
  return (16 << 20) + 16 * texels + 24 * std::uint64_t{options.rays};
}

MemoryPlan planMemory(const Limits& limits, const CellOptions& options) {
  const std::uint64_t cellBytes = bytesToMakeCell(options);
  const std::uint64_t freeBytes = limits.memoryBytes - std::min(limits.memoryBytes, kProgramBytes);
  const auto threads = std::clamp<std::uint64_t>(freeBytes / 4 / kThreadBytes, 1, limits.threads);
  const auto cells = std::clamp<std::uint64_t>(freeBytes / 4 / cellBytes, 1, threads);
  const std::uint64_t leftBytes = freeBytes - std::min(freeBytes, threads * kThreadBytes + cells * cellBytes);
  // The heap does not give back at once all that the cache evicts.
  return {static_cast<int>(threads), cells, std::min(leftBytes / 3 * 2, kMostCacheBytes)};
}

/// Takes out cells from all over the job, since neighbours are alike.
std::vector<std::size_t> takeSample(std::vector<std::size_t>& cells, std::size_t atOnce) {
  const std::size_t wanted = std::clamp(cells.size() / kSampleDivisor, kLeastSampleCells, kMostSampleCells);
  const std::size_t count = std::min(std::max(wanted, atOnce), cells.size());
  std::vector<std::size_t> sample(count);
  for (std::size_t i = 0; i < count; ++i) sample[i] = cells[(2 * i + 1) * cells.size() / (2 * count)];
  std::erase_if(cells, [&](std::size_t cell) { return std::ranges::binary_search(sample, cell); });
  return sample;
}

/// Stands for the store, so that its cells' work is apart from a pack's.
fs::path outputOf(const CellsRequest& request) { return fs::path(request.store) += ".cells"; }

class CellsJob {
 public:
  CellsJob(const CellsRequest& request, const MemoryPlan& plan, const BuildProgress& progress)
      : request_(request), plan_(plan), progress_(progress), store_(request.store), library_(store_, plan.cacheBytes) {}

  CellsReport run(const Limits& limits) {
    // A link is followed, and what cannot be written is found now and not after hours.
    const fs::path target = fs::canonical(request_.store);
    if (!request_.share && !request_.estimateOnly) AtomicFile{target};
    boxes_ = placeCells(library_, request_.placing, limits.memoryBytes / 2, progress_);
    const fs::path output = outputOf(request_);
    const std::uint64_t jobHash = hashOfPaths({&output, 1});
    WorkFolder folder(request_.work, output, {jobHash, jobHash});
    const CellWork work(folder, store_.geometryHash(), request_.options);
    std::vector<std::size_t> missing = findMissing(work);
    const std::vector<std::size_t> sample = takeSample(missing, plan_.cellsAtOnce);
    estimateBy(sample, missing.size(), work);
    if (request_.estimateOnly) return report_;
    const std::uint64_t storeBytes = store_.sizeBytes() + report_.estimate.bytes;
    warn(checkDiskSpace({folder.scratch().parent_path(), report_.estimate.bytes / boxes_.size() * report_.estimate.left,
                         request_.share ? fs::path() : target, storeBytes}));
    makeAll(missing, "making cells", work);
    if (!request_.share) write(target, work);
    warn(checkOwnPeak(limits));
    folder.finish();
    return report_;
  }

 private:
  void warn(const std::optional<std::string>& warning) const {
    if (warning && request_.warnNow) request_.warnNow(*warning);
  }

  void noteSize(const CellWork::Outcome& cell) {
    ++sizedCells_;
    if (cell) {
      sizedBytes_ += storedBytesOf(*cell);
    } else {
      ++overBudgetCells_;
    }
  }

  static std::uint64_t storedBytesOf(const MadeCell& cell) {
    std::uint64_t bytes = sizeof(CellRecord);
    for (const Chunk& chunk : cell.chunks) bytes += chunk.bytes.size();
    return bytes;
  }

  /// A share is a run of neighbours, which see the same nodes. It looks for the others too, so that the folder keeps
  /// them.
  std::vector<std::size_t> findMissing(const CellWork& work) {
    const CellsRequest::Share share = request_.share.value_or(CellsRequest::Share{});
    std::vector<std::size_t> missing;
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      const std::optional<CellWork::Outcome> found = work.find(boxes_[i]);
      if (found) noteSize(*found);
      if (i * share.of / boxes_.size() != share.index) continue;
      if (found) {
        ++report_.reused;
      } else {
        missing.push_back(i);
      }
    }
    return missing;
  }

  void estimateBy(std::span<const std::size_t> sample, std::size_t left, const CellWork& work) {
    const auto start = std::chrono::steady_clock::now();
    makeAll(sample, "trying a few cells", work);
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    report_.estimate = {boxes_.size(),
                        left,
                        left == 0 ? 0 : taken.count() * static_cast<double>(left) / static_cast<double>(sample.size()),
                        sizedBytes_ / std::max<std::uint64_t>(sizedCells_, 1) * boxes_.size(),
                        sizedCells_,
                        overBudgetCells_};
    if (request_.onEstimate) request_.onEstimate(report_.estimate);
  }

  void makeAll(std::span<const std::size_t> cells, const char* stage, const CellWork& work) {
    if (cells.empty()) return;
    std::size_t next = 0;
    std::size_t done = 0;
    progress_(stage, "cells", 0, cells.size());
    const auto take = [&](tbb::flow_control& flow) {
      if (next == cells.size()) flow.stop();
      return next < cells.size() ? boxes_[cells[next++]] : Box{};
    };
    const auto make = [&](const Box& box) {
      CellWork::Outcome cell;
      // An interrupt cancels the pipeline. A cell's loops are kept out of that, as it must be whole if it is kept.
      tbb::task_group_context own(tbb::task_group_context::isolated);
      tbb::task_group(own).run_and_wait([&] { cell = makeCell(library_, box, request_.options); });
      work.put(box, cell);
      return cell;
    };
    const auto count = [&](const CellWork::Outcome& cell) {
      noteSize(cell);
      ++report_.made;
      progress_(stage, "cells", ++done, cells.size());
    };
    tbb::parallel_pipeline(plan_.cellsAtOnce,
                           tbb::make_filter<void, Box>(tbb::filter_mode::serial_in_order, take) &
                               tbb::make_filter<Box, CellWork::Outcome>(tbb::filter_mode::parallel, make) &
                               tbb::make_filter<CellWork::Outcome, void>(tbb::filter_mode::serial_out_of_order, count));
  }

  void write(const fs::path& target, const CellWork& work) {
    CellsOutput output(target, store_.geometryHash(), progress_);
    for (std::size_t i = 0; i < boxes_.size(); ++i) {
      std::optional<CellWork::Outcome> found = work.find(boxes_[i]);
      const CellWork::Outcome cell = found ? std::move(*found) : makeCell(library_, boxes_[i], request_.options);
      progress_("adding cells", "cells", i + 1, boxes_.size());
      if (!cell) {
        report_.overBudget.push_back(boxes_[i]);
        continue;
      }
      output.add(*cell);
      report_.largestBytes = std::max(report_.largestBytes, storedBytesOf(*cell));
      report_.meanReachMetres += cell->reachMetres;
      report_.meanErrorRadians += cell->record.fine.errorRadians;
    }
    const std::size_t added = boxes_.size() - report_.overBudget.size();
    if (added == 0) {
      throw FileError(
          request_.store,
          fmt::format("no cell fits in {} triangles at any level of detail", request_.options.budgetTriangles),
          "raise --budget, or make the cells smaller");
    }
    report_.meanReachMetres /= static_cast<double>(added);
    report_.meanErrorRadians /= static_cast<double>(added);
    report_.added = output.publish(request_.options.budgetTriangles);
  }

  const CellsRequest& request_;
  MemoryPlan plan_;
  const BuildProgress& progress_;
  Store store_;
  NodeLibrary library_;
  std::vector<Box> boxes_;
  std::uint64_t sizedCells_ = 0;
  std::uint64_t sizedBytes_ = 0;
  std::uint64_t overBudgetCells_ = 0;
  CellsReport report_;
};

}  // namespace

std::uint64_t leastCellsMemoryBytes(const CellOptions& options) {
  return std::max(kLeastJobBytes, kProgramBytes + kThreadBytes + kLeastCacheBytes + bytesToMakeCell(options));
}

fs::path cellsWorkFolder(const CellsRequest& request) { return WorkFolder::placeFor(request.work, outputOf(request)); }

CellsReport addCells(const CellsRequest& request, const BuildProgress& progress) {
  const Limits limits = withDefaults(request.limits);
  const MemoryPlan plan = planMemory(limits, request.options);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, plan.threads);
  return tbb::task_arena(plan.threads).execute([&] { return CellsJob(request, plan, progress).run(limits); });
}

}  // namespace gangway::packing
