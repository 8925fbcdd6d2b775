#include "libpack/spooling/spool_source.h"

#include <tbb/task_group.h>
#include <algorithm>

#include "formats/store/manifest.h"
#include "libpack/partition/part_tree.h"
#include "libpack/share/shared_shape.h"
#include "libpack/spooling/portion.h"
#include "libpack/spooling/surface_pool.h"

namespace gangway::packing {
namespace {

/// A batch of portions is worked on while the reader fills the next, which bounds the memory.
constexpr std::uint64_t kMostBatchTriangles = 1 << 19;
constexpr std::uint64_t kMemoryBytesPerBatchTriangle = 1024;
constexpr std::size_t kTableBytes = 2 << 20;
constexpr std::size_t kMostNames = 1000;

void note(const std::string& name, SpoolSummary::SomeParts& parts) {
  if (++parts.count <= kMostNames) parts.names.push_back(name);
}

/// Copies of a shape are counted as they come. Meshes are worked on at once, so those that an exporter wrote out again
/// are shared from the copy at which that starts to pay. Placements are small, and wait until all have been counted.
class SpoolingSink : public Sink {
 public:
  SpoolingSink(const std::string& spool, SourceId source, const BuildOptions& options, std::uint64_t memoryBytes)
      : options_(options),
        source_(source),
        batchTriangles_(std::min(memoryBytes / kMemoryBytesPerBatchTriangle, kMostBatchTriangles)),
        tree_(source, spool),
        spool_(spool),
        shapeFile_(spool + ".shapes"),
        shapes_(spool + ".outlines", kTableBytes),
        waiting_(spool + ".placements", kTableBytes),
        copies_(spool + ".copies", kTableBytes),
        library_(spool + ".patterns"),
        poolPath_(spool + ".open") {}

  ~SpoolingSink() override {
    // Only a reader's exception leaves a batch running, and that exception is the one to report.
    workers_.cancel();
    try {
      workers_.wait();
    } catch (const std::exception&) {
    }
  }

  EntryId addEntry(Entry entry) override { return tree_.add(entry); }

  void addMesh(EntryId part, Mesh mesh, const glm::dmat4& placement) override {
    if (mesh.indices.size() < 3) return;
    const MeshSignature signature(mesh);
    portionFor(part).add({{std::move(mesh), placement}}, signature);
  }

  ShapeId addShape(Mesh mesh) override {
    shapes_.append(mesh.indices.size() < 3 ? KnownShape{} : KnownShape{shapeFile_.add(mesh), MeshSignature(mesh)});
    return static_cast<ShapeId>(shapes_.size() - 1);
  }

  void placeShape(EntryId part, ShapeId id, const glm::dmat4& placement, std::optional<Colour> colour) override {
    if (static_cast<std::uint64_t>(id) >= shapes_.size()) throw std::out_of_range("a shape is placed and not defined");
    const KnownShape known = shapes_.at(static_cast<std::uint64_t>(id));
    if (known.signature.triangles > 0)
      portionFor(part).add({{{}, placement}, id, known.shape, colour}, known.signature);
  }

  SpoolSummary finish() {
    closePortion();
    submitWaiting();
    startBatch();
    collectBatch();
    finishPool();

    SpoolSummary summary;
    PartTableWriter table([&](const Chunk& page) {
      spool_.add(page);
      summary.partPages.push_back(page.key);
    });
    tree_.forEach([&](const TreeEntry& entry, const PartTally& tally) {
      table.add(entry);
      summary.parts += entry.triangles > 0 ? 1 : 0;
      summary.triangles += entry.triangles;
      summary.bounds.add(entry.bounds);
      summary.brokenTriangles += tally.brokenTriangles;
      if (tally.brokenTriangles > 0) note(entry.name, summary.brokenParts);
      if (tally.deformingStepMetres > 0) {
        note(entry.name, summary.deformedParts);
        summary.coarsestStepMetres = std::max<double>(summary.coarsestStepMetres, tally.deformingStepMetres);
      } else if (tally.fate == PartTally::Fate::kFlattened || tally.lostPiece) {
        note(entry.name, summary.vanishedParts);
      }
    });
    table.finish();
    summary.hash = spool_.finish(summary.bounds);
    return summary;
  }

 private:
  struct KnownShape {
    ShapeFile::Shape shape;
    MeshSignature signature;
  };
  struct WaitingPiece {
    EntryId entry;
    MeshOwner owner;
    ShapeId shape;
    glm::dmat4 placement;
    std::optional<Colour> colour;
    bool lastOfPortion;
  };

  Portion& portionFor(EntryId part) {
    const bool samePart = !open_.pieces.empty() && open_.entry == part;
    if (samePart && open_.load < kPortionTriangles) return open_;
    if (samePart) open_.owner.partial = true;
    closePortion();
    open_.entry = part;
    open_.owner = {tree_.idOf(part), source_, samePart};
    return open_;
  }

  void closePortion() {
    Portion portion = std::exchange(open_, {});
    bool mayShare = false;
    for (const Portion::Body& body : portion.bodies) {
      if (!sharingPays(body.signature.triangles(), UINT64_MAX)) continue;
      copies_.count(portion.keyOf(body));
      mayShare = true;
    }
    if (!mayShare ||
        !std::ranges::all_of(portion.pieces, [](const Portion::Piece& piece) { return piece.id.has_value(); })) {
      return submit(std::move(portion));
    }
    for (const Portion::Piece& piece : portion.pieces) {
      waiting_.append({portion.entry, portion.owner, piece.id.value_or(ShapeId{}), piece.placement, piece.colour,
                       &piece == &portion.pieces.back()});
    }
  }

  void submitWaiting() {
    for (std::uint64_t i = 0; i < waiting_.size(); ++i) {
      const WaitingPiece piece = waiting_.at(i);
      const KnownShape known = shapes_.at(static_cast<std::uint64_t>(piece.shape));
      open_.entry = piece.entry;
      open_.owner = piece.owner;
      open_.add({{{}, piece.placement}, piece.shape, known.shape, piece.colour}, known.signature);
      if (piece.lastOfPortion) submit(std::exchange(open_, {}));
    }
  }

  void submit(Portion portion) {
    if (portion.pieces.empty()) return;
    for (Portion::Body& body : portion.bodies) {
      const std::uint64_t triangles = body.signature.triangles();
      body.shared = sharingPays(triangles, UINT64_MAX) && sharingPays(triangles, copies_.valueOf(portion.keyOf(body)));
    }
    fillingLoad_ += portion.load;
    filling_.push_back(std::move(portion));
    if (fillingLoad_ >= batchTriangles_) startBatch();
  }

  void startBatch() {
    collectBatch();
    working_.swap(filling_);
    fillingLoad_ = 0;
    workers_.run([this] { processPortions(working_, shapeFile_, library_, options_); });
  }

  void collectBatch() {
    workers_.wait();
    for (const Portion& portion : working_) {
      tree_.tally(portion.entry, portion.tally);
      for (const Chunk& chunk : portion.chunks) spool_.add(chunk);
      if (portion.entry != pooledEntry_) finishPool();
      spool_.add(portion.objects);
      for (const Patch& patch : portion.open) (pool_ ? *pool_ : pool_.emplace(poolPath_)).add(patch);
      pooledEntry_ = portion.entry;
    }
    working_.clear();
  }

  void finishPool() {
    if (!pool_) return;
    std::move(*pool_).finish(options_, std::max<std::uint64_t>(batchTriangles_ / kPortionTriangles, 1),
                             [this](const EncodedObjects& objects) { spool_.add(objects); });
    pool_.reset();
  }

  BuildOptions options_;
  SourceId source_;
  std::uint64_t batchTriangles_;
  PartTree tree_;
  SpoolWriter spool_;
  ShapeFile shapeFile_;
  SpillTable<KnownShape> shapes_;
  SpillTable<WaitingPiece> waiting_;
  SpillMap copies_;
  ShapeLibrary library_;
  std::filesystem::path poolPath_;
  /// Of the part that was collected last.
  std::optional<SurfacePool> pool_;
  EntryId pooledEntry_ = EntryId::kTop;

  Portion open_;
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
                         const std::function<void(Sink&)>& read, std::uint64_t memoryBytes) {
  SpoolingSink sink(spool, sourceIdOf(sourceName), options, memoryBytes);
  read(sink);
  return sink.finish();
}

}  // namespace gangway::packing
