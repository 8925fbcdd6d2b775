#include "libpack/share/signature.h"

#include <cmath>
#include <glm/matrix.hpp>

#include "libbase/spill/hashes.h"

namespace gangway::packing {
namespace {

// Copies that rounding parts at a boundary cost one more shared shape. Unlike shapes that share a key cost far more,
// since only the first of them is shared. So the bins are narrow, and not round numbers, so that few sizes lie at a
// boundary.
constexpr double kLengthBinMetres = 0.0003141593;
/// A mean over all vertices has less noise than one length.
constexpr double kRadiusBinMetres = 0.00005436564;
/// Each length is another chance for rounding to part two copies.
constexpr std::uint64_t kMostProbedMeshes = 3;

}  // namespace

MeshSignature::MeshSignature(const Mesh& mesh) : triangles(mesh.indices.size() / 3), colour(mesh.colour) {
  topology = hashOf(std::as_bytes(std::span(mesh.indices)), 2 * mesh.positions.size() + (mesh.normals.empty() ? 0 : 1));
  if (!mesh.triangleColours.empty()) colours = hashOf(std::as_bytes(std::span(mesh.triangleColours))) | 1;
  for (std::size_t i = 0; i < probes.size(); ++i) {
    probes[i] = mesh.positions[mesh.indices[(mesh.indices.size() - 1) * i / (probes.size() - 1)]];
  }
  glm::dvec3 mean(0);
  for (const glm::dvec3& position : mesh.positions) {
    const glm::dvec3 offset = position - probes[0];
    mean += offset;
    covariance += glm::outerProduct(offset, offset);
  }
  const auto count = static_cast<double>(mesh.positions.size());
  covariance = covariance / count - glm::outerProduct(mean / count, mean / count);
}

void BodySignature::add(const MeshSignature& mesh, const glm::dmat4& placement, std::optional<Colour> colour) {
  if (!colour && mesh.colours == 0) colour = mesh.colour;
  onlyColour_ = meshes_ == 0 || onlyColour_ == colour ? colour : std::nullopt;
  colours_ = colour ? hashOnto(colours_, *colour) : hashOnto(colours_, mesh.colours);
  triangles_ += mesh.triangles;

  const glm::dmat3 linear(placement);
  form_ = hashOnto(form_, glm::determinant(linear) < 0 ? ~mesh.topology : mesh.topology);
  if (++meshes_ > kMostProbedMeshes) return;
  for (std::size_t i = 1; i < mesh.probes.size(); ++i) {
    form_ = hashOnto(form_, std::round(glm::length(linear * (mesh.probes[i] - mesh.probes[i - 1])) / kLengthBinMetres));
  }
  const glm::dmat3 placed = linear * mesh.covariance * glm::transpose(linear);
  form_ =
      hashOnto(form_, std::round(std::sqrt(std::abs(placed[0][0] + placed[1][1] + placed[2][2])) / kRadiusBinMetres));
}

std::uint64_t BodySignature::key() const {
  return onlyColour_ ? hashOnto(form_, onlyColour_->opaque()) : hashOnto(form_, colours_);
}

}  // namespace gangway::packing
