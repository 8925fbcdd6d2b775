#include "librender/raster/raster_back_end.h"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <numeric>
#include <unordered_set>

#include "formats/store/store.h"
#include "libbase/stopwatch.h"
#include "librender/frame/polish_schedule.h"
#include "librender/raster/polisher.h"
#include "librender/raster/tile_painter.h"

namespace gangway::render::raster {
namespace {

/// With more than this many chunks lacking, the cores have enough to do.
constexpr std::size_t kMostStandInsToPrefetch = 64;

class RasterBackEnd final : public BackEnd, public Output {
 public:
  RasterBackEnd(const ModelAccess& model, bool stereo) : stereo_(stereo), caps_(model.store.grid(), model.shading) {}

  [[nodiscard]] Traits traits() const override { return {.keeping = {.inGraphicsMemory = false, .packed = true}}; }
  void attach(PagedTree& tree) override { tree_ = &tree; }
  void submit(Frame& /*frame*/, const paging::MotionPredictor& /*motion*/, const SelectCut& /*select*/) override {}
  void discard() override {}

  Seen cull(Frame& frame, Patience /*patience*/) override {
    Stopwatch watch;
    tree_->collect();
    View view = frame.drawn;
    view.polishPass = 0;
    const bool goesOn = follows(frame) && cut_->view() == view && tree_->pager().neededEvictions() == neededEvictions_;
    std::vector<Job> jobs = goesOn ? outdatedBlocks() : std::vector<Job>();
    // A still's figures must not depend on the order in which its chunks came.
    const bool afresh = !goesOn || (frame.still && patched_ && jobs.empty());
    if (afresh) jobs = beginView(view);
    patched_ = !afresh && (patched_ || !jobs.empty());
    lastFrame_ = frame.number;
    neededEvictions_ = tree_->pager().neededEvictions();
    if (!jobs.empty()) paint(jobs, frame);
    frame.repeated = jobs.empty() && frame.polishPass == 0;
    frame.exact = !(frame.still && patched_);
    Seen seen = report(frame);
    frame.cullMs += watch.lapMs();
    return seen;
  }

  void draw(Frame& frame) override {
    Stopwatch watch;
    shown_ = frame.drawn;
    if (shown_.polishPass > 0 && shown_.polishPass <= passesOf(shown_.polish))
      polisher_.add(picture_, shown_, eyes_[0]);
    const double ms = watch.lapMs();
    frame.drawMs += ms;
    frame.parallelMs += ms;
  }

  [[nodiscard]] const Output& output() const override { return *this; }

  [[nodiscard]] const WindowImage* inMainMemory() const override {
    return shown_.polishPass > 0 ? &polisher_.mean() : &picture_.colour;
  }
  [[nodiscard]] ColourImage readColour() const override { return inMainMemory()->plain(); }
  [[nodiscard]] DepthImage readDepth() const override { return picture_.depth; }
  [[nodiscard]] std::optional<glm::dvec3> pointAt(glm::ivec2 pixel) const override {
    if (PixelRect{pixel, pixel}.within({{0, 0}, picture_.depth.size - 1}).empty()) return {};
    const float depthMetres = picture_.depth.at(pixel.x, pixel.y);
    if (depthMetres == 0) return {};
    View own = shown_;
    if (eyes_.size() > 1) own.eye = pixel.x < own.sizePixels.x ? Eye::kLeft : Eye::kRight;
    return pointOf(own, {pixel.x % own.sizePixels.x, pixel.y}, depthMetres);
  }

 private:
  struct Job {
    std::size_t tile = 0;
    BlockSet blocks;
  };

  /// The records name nodes, which stay in memory only while every plan is made from them.
  [[nodiscard]] bool follows(const Frame& frame) const {
    return cut_ && (frame.number == lastFrame_ || (frame.number == lastFrame_ + 1 && !frame.still));
  }

  std::vector<Job> beginView(const View& view) {
    cut_.emplace(tree_->selector(), view);
    const Lens& lens = cut_->lens();
    eyes_.clear();
    if (stereo_) {
      for (const Eye side : {Eye::kLeft, Eye::kRight}) eyes_.emplace_back(lens.ofEye(side));
    } else {
      eyes_.emplace_back(lens);
    }
    const glm::ivec2 size(view.sizePixels.x * static_cast<int>(eyes_.size()), view.sizePixels.y);
    if (size != picture_.colour.size) {
      const std::size_t pixels = static_cast<std::size_t>(size.x) * size.y;
      picture_ = {{size, std::vector(pixels, windowPixelOf(kBackground))}, {size, std::vector<float>(pixels)}};
    }
    const std::vector<PixelRect> tiles = tilesOf(view.sizePixels);
    records_.resize(eyes_.size() * tiles.size());
    costsMs_.resize(records_.size());
    std::vector<Job> jobs;
    for (std::size_t i = 0; i < records_.size(); ++i) {
      records_[i] = {i / tiles.size(), tiles[i % tiles.size()]};
      jobs.push_back({i, BlockSet::all()});
    }
    return jobs;
  }

  [[nodiscard]] std::vector<Job> outdatedBlocks() const {
    std::vector<Job> jobs;
    for (std::size_t i = 0; i < records_.size(); ++i) {
      Job job{i};
      for (const StandIn& standIn : records_[i].standIns) {
        if (standIn.wish.node->below) job.blocks.add(standIn.blocks);
      }
      if (job.blocks.any()) jobs.push_back(job);
    }
    return jobs;
  }

  void paint(std::vector<Job>& jobs, Frame& frame) {
    paging::Page* root = tree_->pager().root().get();
    if (root == nullptr) return;
    caps_.update(*cut_, *root, eyes_);
    // The dearest tiles go first, so that no core is left with one at the end.
    std::ranges::sort(jobs, std::greater{}, [this](const Job& job) { return costsMs_[job.tile]; });
    const Sitting sitting{*cut_, *root, eyes_, caps_, picture_};
    std::atomic<std::size_t> next = 0;
    const auto work = [&](int /*worker*/) {
      TileWalk& walk = walks_.local();
      for (std::size_t i = next++; i < jobs.size(); i = next++) {
        Stopwatch watch;
        paintTile(sitting, jobs[i].blocks, walk, records_[jobs[i].tile]);
        if (!patched_) costsMs_[jobs[i].tile] = watch.lapMs();
      }
    };
    Stopwatch watch;
    const int workers = std::min(tbb::this_task_arena::max_concurrency(), static_cast<int>(jobs.size()));
    tbb::parallel_for(0, workers, work, tbb::simple_partitioner());
    frame.parallelMs += watch.lapMs();
  }

  Seen report(Frame& frame) const {
    Seen seen;
    frame.triangles = frame.objects = 0;
    for (const TileRecord& record : records_) {
      for (const StandIn& standIn : record.standIns) seen.needed.push_back(standIn.wish);
    }
    // One that spans tiles is in each. Among equals, the pager must not be led by addresses.
    std::unordered_set<const paging::PagedNode*> listed;
    std::erase_if(seen.needed, [&](const paging::Wish& wish) { return !listed.insert(wish.node).second; });
    frame.objects = seen.needed.size();
    seen.prefetch = !frame.still && seen.needed.size() <= kMostStandInsToPrefetch;
    for (const paging::Wish& wish : seen.needed) frame.errorPixels = std::max(frame.errorPixels, wish.priority);
    for (const TileRecord& record : records_) {
      const Findings& findings = record.findings;
      seen.needed.insert(seen.needed.end(), findings.refined.begin(), findings.refined.end());
      if (seen.prefetch)
        seen.expected.insert(seen.expected.end(), findings.nearlyCoarse.begin(), findings.nearlyCoarse.end());
      frame.errorPixels = std::max(frame.errorPixels, findings.errorPixels);
      frame.triangles += std::accumulate(record.triangles.begin(), record.triangles.end(), std::uint64_t{0});
      frame.objects += findings.objects;
    }
    return seen;
  }

  bool stereo_;
  PagedTree* tree_ = nullptr;
  Caps caps_;
  Polisher polisher_;
  tbb::enumerable_thread_specific<TileWalk> walks_;
  /// What each tile last took.
  std::vector<double> costsMs_;

  // Of the view that was last culled.
  std::optional<OpenCut> cut_;
  std::vector<Optics> eyes_;
  std::vector<TileRecord> records_;
  Sheet picture_;
  /// Parts of the picture have been drawn again.
  bool patched_ = false;
  std::uint64_t lastFrame_ = 0;
  std::uint64_t neededEvictions_ = 0;
  View shown_;
};

}  // namespace

std::unique_ptr<BackEnd> createRasterBackEnd(const ModelAccess& model, bool stereo) {
  return std::make_unique<RasterBackEnd>(model, stereo);
}

}  // namespace gangway::render::raster
