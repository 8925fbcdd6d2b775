#include "formats/store/strand.h"

#include <catch2/catch.hpp>
#include <numbers>
#include <random>

#include "formats/store/node_codec.h"
#include "formats/store/placement.h"

using namespace gangway;

namespace {

/// The area that a decoded node's first strand covers, seen along `sight`.
float shadowOf(const Geometry& geometry, const glm::vec3& sight) {
  const std::array corners =
      facingEye(std::span(geometry.vertices).first<kStrandVertices>(), geometry.paints[0].section, {sight, sight});
  for (const Vertex& corner : corners) CHECK(geometry.meshlets[0].bounds.contains(corner.position));
  // It faces the eye, so the sign is known.
  return -glm::dot(glm::cross(corners[3].position - corners[0].position, corners[2].position - corners[1].position),
                   sight) /
         2;
}

}  // namespace

TEST_CASE("a strand covers what its rod would, from any side and however it is placed", "[formats]") {
  const unsigned seed = GENERATE(range(0U, 60U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  std::normal_distribution<float> any;
  const auto direction = [&] { return glm::normalize(glm::vec3{any(random), any(random), any(random)}); };
  const Grid grid(1e-4);
  const glm::vec3 axis = seed < 6 ? glm::mat3(seed < 3 ? 1 : -1)[static_cast<int>(seed % 3)] : direction();
  const float length = seed % 2 == 0 ? 0.1F : 2;
  const StrandSection section{0.04F, seed % 3 == 0 ? 0.04F : 0.012F, glm::normalize(glm::cross(axis, direction()))};
  const GridPoint from = grid.snap({512000, -70, 3});
  const GridPoint to = from + grid.snap(axis * length);
  const GridMesh mesh{.paints = {{1, 7, {10, 20, 30}, 0, packSection(section, packAxis(glm::vec3(to - from)))}},
                      .strands = {{{from, to}, 0}},
                      .endStrands = {1}};
  const auto [chunk, link] =
      sealNodes(std::array{encodeNode({.bounds = {glm::min(from, to), glm::max(from, to)}}, mesh)});
  const Bytes payload = openChunk(chunk, ChunkType::kNodes);
  CHECK(decodeGridNodes(payload, grid).at(0).mesh.strands.at(0).ends == mesh.strands[0].ends);

  Geometry geometry = decodeNodes(payload, link, grid).at(0).geometry;
  const glm::vec3 sight = direction();
  const glm::vec2 width(section.broad * glm::dot(sight, glm::cross(axis, section.across)),
                        section.narrow * glm::dot(sight, section.across));
  const float rod = 2 * length * glm::length(width) +
                    std::numbers::pi_v<float> * section.broad * section.narrow * std::abs(glm::dot(sight, axis));
  CHECK(shadowOf(geometry, sight) == Approx(rod).epsilon(0.1));
  const std::array corners = rodOf(std::span(geometry.vertices).first<kStrandVertices>(), geometry.paints[0].section);
  float volume = 0;
  for (const auto& [a, b, c] : kRodTriangles)
    volume += glm::dot(corners[a].position, glm::cross(corners[b].position, corners[c].position)) / 6;
  CHECK(volume == Approx(2.35F * length * section.broad * section.narrow).epsilon(0.12));
  const glm::vec4 turn = glm::normalize(glm::vec4(direction(), any(random)));
  const Placement placement{{turn.x, turn.y, turn.z, turn.w}};
  placeGeometry(geometry, placement, grid);
  CHECK(shadowOf(geometry, glm::mat3(rotationOf(placement)) * sight) == Approx(rod).epsilon(0.15));
}
