#include "libpack/partition/spool_source.h"

#include <tbb/parallel_for.h>
#include <tbb/task_group.h>

#include <map>

#include "formats/manifest.h"
#include "libpack/partition/part_tree.h"
#include "libpack/partition/repair.h"
#include "libpack/partition/shape_file.h"
#include "libpack/partition/spool.h"
#include "libpack/partition/topology.h"
#include "libpack/partition/weld.h"

namespace gangway {
namespace {

/// A part is welded in portions of about this many triangles, and a batch of portions is worked on while the reader
/// fills the next. Together they bound the memory.
constexpr std::uint64_t kPortionTriangles = 1 << 18;
constexpr std::uint64_t kBatchTriangles = 1 << 19;
/// What a mesh is charged besides its triangles, so that a batch of tiny ones is bounded too.
constexpr std::uint64_t kMeshOverheadTriangles = 16;

enum class Fate : std::uint8_t { kEmpty, kFlattened, kDrawn };

/// Consecutive meshes of one part, and then what became of them.
struct Portion {
  struct Placement {
    ShapeFile::Shape shape;
    glm::dmat4 matrix;
    std::optional<Colour> colour;
  };

  EntryId entry = EntryId::kTop;
  PartId part = 0;
  /// The part goes on in the portion before or after.
  bool partial = false;
  std::uint64_t load = 0;
  std::vector<PlacedMesh> meshes;
  std::vector<Placement> placements;

  PartTally tally;
  std::uint64_t brokenTriangles = 0;
  bool flattened = false;
  EncodedObjects objects;
};

PartTally tallyOf(std::span<const PlacedMesh> meshes) {
  PartTally tally;
  std::map<Colour, std::uint64_t> colours;
  for (const auto& [mesh, placement] : meshes) {
    tally.triangles += mesh.indices.size() / 3;
    tally.shapeHash = hashOf(std::as_bytes(std::span(mesh.positions)), tally.shapeHash);
    tally.shapeHash = hashOf(std::as_bytes(std::span(mesh.indices)), tally.shapeHash);
    if (mesh.triangleColours.empty()) colours[mesh.colour] += mesh.indices.size() / 3;
    for (const Colour colour : mesh.triangleColours) ++colours[colour];
  }
  for (const auto& [colour, triangles] : colours) {
    if (triangles <= tally.colourTriangles) continue;
    tally.colour = colour;
    tally.colourTriangles = triangles;
  }
  return tally;
}

void process(Portion& portion, const ShapeFile& shapes, const BuildOptions& options) {
  for (const auto& [shape, matrix, colour] : portion.placements) {
    Mesh& mesh = portion.meshes.emplace_back(PlacedMesh{shapes.read(shape), matrix}).mesh;
    if (!colour) continue;
    mesh.colour = *colour;
    mesh.triangleColours.clear();
  }
  const Grid grid(options.toleranceMetres);
  WeldedMeshes welded = weld(portion.meshes, grid);
  portion.tally = tallyOf(portion.meshes);
  portion.tally.bounds = welded.bounds;
  portion.brokenTriangles = welded.brokenTriangles;
  portion.flattened = welded.flattened;
  portion.meshes.clear();

  std::vector<Patch> patches;
  for (Patch* whole : {&welded.opaque, &welded.transparent}) {
    if (whole->triangles.empty()) continue;
    whole->part = portion.part;
    for (Patch& patch : connectedPieces(std::move(*whole))) {
      repair(patch, portion.partial);
      patches.push_back(std::move(patch));
    }
  }
  portion.objects = encodeObjects(partition(std::move(patches), options.clusterTriangles, grid));
}

class SpoolingSink : public Sink {
 public:
  SpoolingSink(const std::filesystem::path& spool, SourceId source, const BuildOptions& options)
      : options_(options), tree_(source), spool_(spool), shapeFile_(spool.string() + ".shapes") {}

  ~SpoolingSink() override {
    // Only a reader's exception leaves a batch running, and that exception is the one to report.
    workers_.cancel();
    try {
      workers_.wait();
    } catch (const std::exception&) {
    }
  }

  EntryId addEntry(Entry entry) override { return tree_.add(std::move(entry)); }

  void addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) override {
    if (mesh.indices.size() < 3) return;
    Portion& portion = portionFor(part, std::max(mesh.indices.size(), mesh.positions.size()) / 3);
    portion.meshes.push_back({std::move(mesh), placement});
  }

  ShapeId addShape(Mesh mesh) override {
    shapes_.push_back(shapeFile_.add(mesh));
    return static_cast<ShapeId>(shapes_.size() - 1);
  }

  void placeShape(EntryId part, ShapeId id, const glm::dmat4& placement, std::optional<Colour> colour) override {
    const ShapeFile::Shape& shape = shapes_.at(static_cast<std::size_t>(id));
    if (shape.triangles > 0) portionFor(part, shape.triangles).placements.push_back({shape, placement, colour});
  }

  SpoolSummary finish() {
    startBatch();
    collectBatch();
    SpoolSummary summary;
    for (const TreeEntry& entry : tree_.entries()) {
      summary.parts += entry.triangles > 0 ? 1 : 0;
      summary.triangles += entry.triangles;
      summary.bounds.add(entry.bounds);
    }
    for (const auto& [entry, triangles] : broken_) summary.brokenParts.push_back({tree_[entry].name, triangles});
    for (std::size_t entry = 0; entry < fates_.size(); ++entry) {
      if (fates_[entry] == Fate::kFlattened) summary.vanishedParts.push_back(tree_.entries()[entry].name);
    }
    PartTableWriter table([&](const Chunk& page) { spool_.addPartPage(page); });
    for (const TreeEntry& entry : tree_.entries()) table.add(entry);
    table.finish();
    spool_.finish(summary.parts, summary.triangles, summary.bounds);
    return summary;
  }

 private:
  Portion& portionFor(EntryId part, std::uint64_t triangles) {
    const bool samePart = !filling_.empty() && filling_.back().entry == part;
    if (!samePart || filling_.back().load >= kPortionTriangles) {
      if (samePart) filling_.back().partial = true;
      if (fillingLoad_ >= kBatchTriangles) startBatch();
      filling_.push_back({.entry = part, .part = tree_[part].id, .partial = samePart});
    }
    filling_.back().load += triangles + kMeshOverheadTriangles;
    fillingLoad_ += triangles + kMeshOverheadTriangles;
    return filling_.back();
  }

  void startBatch() {
    collectBatch();
    working_.swap(filling_);
    fillingLoad_ = 0;
    workers_.run([this] {
      tbb::parallel_for(std::size_t{0}, working_.size(),
                        [this](std::size_t i) { process(working_[i], shapeFile_, options_); });
    });
  }

  void collectBatch() {
    workers_.wait();
    for (const Portion& portion : working_) {
      tree_.tally(portion.entry, portion.tally);
      if (portion.brokenTriangles > 0) broken_[portion.entry] += portion.brokenTriangles;
      const auto entry = static_cast<std::size_t>(portion.entry);
      fates_.resize(std::max(fates_.size(), entry + 1));
      const Fate fate = !portion.objects.objects.empty() ? Fate::kDrawn
                        : portion.flattened              ? Fate::kFlattened
                                                         : Fate::kEmpty;
      fates_[entry] = std::max(fates_[entry], fate);
      spool_.addObjects(portion.objects);
    }
    working_.clear();
  }

  BuildOptions options_;
  PartTree tree_;
  SpoolWriter spool_;
  ShapeFile shapeFile_;
  std::vector<ShapeFile::Shape> shapes_;
  std::map<EntryId, std::uint64_t> broken_;
  /// For each entry, the best that any of its portions came to.
  std::vector<Fate> fates_;
  std::vector<Portion> filling_;
  std::uint64_t fillingLoad_ = 0;
  std::vector<Portion> working_;
  // Its destructor may throw, which a Sink's may not, so it is waited for in ours.
  struct Workers : tbb::task_group {
    ~Workers() noexcept {}
  } workers_;
};

}  // namespace

SpoolSummary spoolSource(const std::filesystem::path& spool, const std::string& sourceName, const BuildOptions& options,
                         const std::function<void(Sink&)>& read) {
  SpoolingSink sink(spool, sourceIdOf(sourceName), options);
  read(sink);
  return sink.finish();
}

}  // namespace gangway
