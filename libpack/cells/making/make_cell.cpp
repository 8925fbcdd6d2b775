#include "libpack/cells/making/make_cell.h"

#include <algorithm>
#include <map>

#include "libpack/cells/making/cull_box.h"
#include "libpack/cells/making/depth_mesher.h"

namespace gangway::packing {
namespace {

// The LOD scales that are tried.
constexpr double kFinestRadians = 1 / kCellPixelsPerRadian;
constexpr double kScaleRatio = 1.5;
constexpr int kFirstScale = 3;
constexpr int kLastScale = 14;
/// The coarse near geometry is this many scales above the fine.
constexpr int kCoarseScales = 4;

// The rays are shared out so.
constexpr std::uint32_t kProbeDivisor = 4;
constexpr std::uint32_t kCloserRounds = 3;
constexpr std::uint32_t kCoarseDivisor = 5;

/// The depth meshes have one triangle in so many of the budget. They have more if more than this share of the picture
/// is theirs.
constexpr std::uint32_t kFarDivisor = 8;
constexpr std::uint32_t kProminentFarDivisor = 4;
constexpr double kProminentShare = 0.05;
constexpr std::uint32_t kOccludersDivisor = 4;

/// The depth meshes begin at this share of the box's reach, so that the near geometry's edge has them behind it.
constexpr float kOverlapShare = 0.92F;

double radiansOf(int scale) { return kFinestRadians * std::pow(kScaleRatio, scale); }

/// How a cell's budget is spent.
struct Division {
  /// Half the side of the cull box.
  float reachMetres = 0;
  std::uint32_t farTriangles = 0;
};

class CellMaker {
 public:
  CellMaker(NodeLibrary& library, const Box& viewpoints, const CellOptions& options)
      : library_(library), viewpoints_(viewpoints), options_(options) {
    const Box& model = library.store().manifest().bounds;
    const glm::dvec3 centre = viewpoints.centre();
    const float whole = model.empty() ? 0 : std::max(reachOf(model.min - centre), reachOf(model.max - centre));
    mostReachMetres_ = std::max((whole + 1) / kOverlapShare, leastReachOf(viewpoints));
  }

  std::optional<MadeCell> make() {
    for (int scale = chooseScale(); scale <= kLastScale; ++scale) {
      CellVisibility visibility(library_, viewpoints_, radiansOf(scale));
      lookThoroughly(visibility, options_.rays, mostReachMetres_);
      const Division division = divide(visibility, false);
      if (division.reachMetres >= leastReachOf(viewpoints_)) return assemble(visibility, scale, division);
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] Division divide(const CellVisibility& visibility, bool foreseeing) const {
    const auto by = [&](std::uint32_t divisor) {
      const std::uint32_t far = options_.budgetTriangles / divisor;
      return Division{std::min(reachWithin(visibility, options_.budgetTriangles - far, foreseeing), mostReachMetres_),
                      far};
    };
    const Division usual = by(kFarDivisor);
    const auto isFar = [&](const RayEnd& end) { return !end.sky && reachOf(end.point) > usual.reachMetres; };
    const auto farRays = static_cast<double>(std::ranges::count_if(visibility.ends(), isFar));
    if (farRays <= kProminentShare * static_cast<double>(visibility.ends().size())) return usual;
    const Division prominent = by(kProminentFarDivisor);
    return prominent.reachMetres >= leastReachOf(viewpoints_) ? prominent : usual;
  }

  /// The error with the largest box that one scale allows, from fewer rays. Infinite if it allows none.
  double probe(int scale) {
    if (const auto known = probes_.find(scale); known != probes_.end()) return known->second;
    CellVisibility visibility(library_, viewpoints_, radiansOf(scale));
    lookThoroughly(visibility, options_.rays / kProbeDivisor, mostReachMetres_);
    const float reachMetres = divide(visibility, true).reachMetres;
    return probes_[scale] = reachMetres < leastReachOf(viewpoints_)
                                ? std::numeric_limits<double>::infinity()
                                : meanErrorOf(visibility, reachMetres, options_.sideTexels);
  }

  /// A finer scale leaves room for a smaller box, so the error has a least value between them.
  int chooseScale() {
    int scale = kFirstScale;
    while (scale < kLastScale && (std::isinf(probe(scale)) || probe(scale + 1) < probe(scale))) ++scale;
    while (scale > 0 && probe(scale - 1) <= probe(scale) && !std::isinf(probe(scale - 1))) --scale;
    return scale;
  }

  void lookThoroughly(CellVisibility& visibility, std::uint32_t rays, float mostReachMetres) const {
    visibility.lookAround(rays / 2);
    const float reachMetres = std::min(divide(visibility, false).reachMetres, mostReachMetres);
    for (std::uint32_t round = 0; round < kCloserRounds; ++round)
      visibility.lookCloser(rays / 2 / kCloserRounds, reachMetres);
  }

  NearLink addNearGeometry(const CellVisibility& visibility, float reachMetres, MadeCell& cell) const {
    std::map<std::uint32_t, std::vector<std::uint32_t>> meshletsByNode;
    for (const SeenMeshlet& seen : visibility.seen()) {
      if (seen.reachMetres <= reachMetres) meshletsByNode[seen.node].push_back(seen.meshlet);
    }
    NearLink link{.errorRadians = visibility.scene().errorRadians()};
    std::vector<NearPiece> pieces;
    for (const auto& [node, meshlets] : meshletsByNode) {
      const NodeAddress& address = visibility.scene().nodes()[node];
      const std::shared_ptr<const CastableNode> castable = library_.castable(address);
      NearPiece& piece = pieces.emplace_back(NearPiece{address.key, address.placement, address.sibling});
      piece.meshlets.resize(std::ranges::max(meshlets) / 8 + 1);
      for (const std::uint32_t index : meshlets) {
        const Meshlet& meshlet = castable->geometry.meshlets[index];
        piece.meshlets[index / 8] |= 1U << index % 8;
        link.size += {meshlet.vertexCount, meshlet.triangleCount};
      }
      link.size.otherBytes += otherBytesOfPiece(castable->geometry, meshlets.size());
    }
    std::ranges::stable_sort(pieces, {}, &NearPiece::key);
    link.key = cell.chunks.emplace_back(sealNearPieces(pieces)).key;
    return link;
  }

  /// The nodes that cover the most pixels, as far as their triangles fit.
  [[nodiscard]] std::vector<GridBox> occludersOf(const CellVisibility& visibility, float reachMetres) const {
    struct Candidate {
      std::uint32_t node = 0;
      std::uint32_t pixels = 0;
      std::uint32_t triangles = 0;
    };
    std::vector<Candidate> candidates(visibility.scene().nodes().size());
    for (const SeenMeshlet& seen : visibility.seen()) {
      if (seen.reachMetres > reachMetres) continue;
      Candidate& sum = candidates[seen.node];
      sum = {seen.node, sum.pixels + seen.pixels, sum.triangles + seen.triangles};
    }
    std::ranges::stable_sort(candidates, std::greater{}, &Candidate::pixels);
    std::vector<GridBox> occluders;
    std::uint64_t triangles = 0;
    for (const Candidate& candidate : candidates) {
      triangles += candidate.triangles;
      if (candidate.pixels == 0 || triangles > options_.budgetTriangles / kOccludersDivisor ||
          occluders.size() == kMaxOccluders)
        break;
      occluders.push_back(visibility.scene().nodes()[candidate.node].bounds);
    }
    return occluders;
  }

  [[nodiscard]] FarField farFieldOf(const CellVisibility& visibility, const Division& division) const {
    const float reachMetres = division.reachMetres;
    const glm::dvec3 centre = viewpoints_.centre();
    FarField field{Box{centre, centre}.grown(reachMetres), kOverlapShare * reachMetres,
                   static_cast<int>(options_.sideTexels)};
    if (reachMetres == mostReachMetres_) return field;
    // Levels need be no finer than a texel, and no coarser.
    const double texelRadians = 2.0 / options_.sideTexels;
    std::optional<CutScene> finer;
    if (visibility.scene().errorRadians() > kScaleRatio * texelRadians)
      finer.emplace(library_, viewpoints_, texelRadians);
    meshFarField(sampleFarField(finer ? *finer : visibility.scene(), field, visibility.ends()), division.farTriangles,
                 static_cast<float>(viewpoints_.longestSide() / 2), field);
    return field;
  }

  [[nodiscard]] MadeCell assemble(const CellVisibility& visibility, int scale, const Division& division) const {
    const float reachMetres = division.reachMetres;
    MadeCell cell{.record = {viewpoints_}, .reachMetres = reachMetres};
    CellRecord& record = cell.record;
    record.occluders = cell.chunks.emplace_back(sealOccluders(occludersOf(visibility, reachMetres))).key;
    const FarField field = farFieldOf(visibility, division);
    record.farField = cell.chunks.emplace_back(sealFarField(field)).key;
    record.farBytes = field.decodedBytes();
    record.farTriangles = field.triangles();

    CellVisibility coarse(library_, viewpoints_, radiansOf(scale + kCoarseScales));
    lookThoroughly(coarse, options_.rays / kCoarseDivisor, reachMetres);
    record.coarse = addNearGeometry(coarse, reachMetres, cell);
    record.fine = addNearGeometry(visibility, reachMetres, cell);
    return cell;
  }

  NodeLibrary& library_;
  Box viewpoints_;
  CellOptions options_;
  /// A box of this reach holds the whole model.
  float mostReachMetres_ = 0;
  std::map<int, double> probes_;
};

}  // namespace

std::optional<MadeCell> makeCell(NodeLibrary& library, const Box& viewpoints, const CellOptions& options) {
  return CellMaker(library, viewpoints, options).make();
}

}  // namespace gangway::packing
