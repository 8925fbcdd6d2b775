#include "libquery/export/shapes/topology.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "libbase/spill/hashes.h"

namespace gangway::query {
namespace {

/// How many edges far a label sees.
constexpr int kLabelRounds = 4;

std::vector<std::uint32_t> twinsOf(const Shape& shape) {
  // Edges are dealt out by their lesser point, and then sorted by the other, with their direction in its lowest bit.
  const auto endsOf = [&](std::uint32_t corner) {
    return std::pair(shape.pointAt(corner), shape.pointAt(cornerAfter(corner, 1)));
  };
  std::vector<std::uint32_t> starts(shape.points.size() + 1);
  for (std::uint32_t corner = 0; corner < shape.corners(); ++corner) {
    const auto [from, to] = endsOf(corner);
    ++starts[std::min(from, to)];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges(shape.corners());
  for (std::uint32_t corner = 0; corner < shape.corners(); ++corner) {
    const auto [from, to] = endsOf(corner);
    edges[--starts[std::min(from, to)]] = {2 * std::max(from, to) + (from < to ? 1 : 0), corner};
  }
  std::vector<std::uint32_t> twins(shape.corners(), kNoCorner);
  for (std::size_t point = 0; point < shape.points.size(); ++point) {
    const auto own = std::span(edges).subspan(starts[point], starts[point + 1] - starts[point]);
    std::ranges::sort(own);
    for (std::size_t first = 0, end = 0; first < own.size(); first = end) {
      while (end < own.size() && own[end].first / 2 == own[first].first / 2) ++end;
      if (end - first != 2 || own[first].first == own[first + 1].first) continue;
      twins[own[first].second] = own[first + 1].second;
      twins[own[first + 1].second] = own[first].second;
    }
  }
  return twins;
}

}  // namespace

// Labels are refined as in Weisfeiler and Leman's test of whether two graphs are the same, 1968.
Topology::Topology(const Shape& shape) : twins(twinsOf(shape)) {
  const bool coloured = !shape.onlyColour();
  corners.resize(shape.corners());
  std::vector<std::uint64_t> labels(shape.points.size(), 1);
  for (int round = 0; round < kLabelRounds; ++round) {
    std::vector<std::uint64_t> refined(labels.size());
    for (std::uint32_t t = 0; t < shape.triangles.size(); ++t) {
      const Shape::Triangle& triangle = shape.triangles[t];
      const std::uint64_t colour = coloured ? std::bit_cast<std::uint32_t>(triangle.colour) : 0;
      const std::array around{labels[triangle.points[0]], labels[triangle.points[1]], labels[triangle.points[2]]};
      for (std::uint32_t i = 0; i < 3; ++i) {
        const std::uint64_t label =
            scramble(colour + around[i] + std::rotl(around[(i + 1) % 3], 21) + std::rotl(around[(i + 2) % 3], 42));
        refined[triangle.points[i]] += label;
        corners[3 * t + i] = {static_cast<std::uint32_t>(label), 3 * t + i};
      }
    }
    labels = std::move(refined);
  }
  for (const std::uint64_t label : labels) hash += scramble(label);
  std::ranges::sort(corners, {}, [](const Labelled& one) { return std::uint64_t{one.label} << 32 | one.corner; });
}

std::span<const Topology::Labelled> Topology::cornersWith(std::uint32_t label) const {
  return {std::ranges::lower_bound(corners, label, {}, &Labelled::label),
          std::ranges::upper_bound(corners, label, {}, &Labelled::label)};
}

std::vector<Topology::Labelled> seedsOf(const Shape& shape, const Topology& topology) {
  std::vector<std::span<const Topology::Labelled>> runs;
  for (std::size_t first = 0, end = 0; first < topology.corners.size(); first = end) {
    while (end < topology.corners.size() && topology.corners[end].label == topology.corners[first].label) ++end;
    runs.push_back(std::span(topology.corners).subspan(first, end - first));
  }
  std::ranges::stable_sort(runs, {}, [](const auto& run) { return run.size(); });

  std::vector<Topology::Labelled> seeds;
  std::vector<bool> reached(shape.triangles.size());
  std::vector<std::uint32_t> open;
  double widest = 0;
  const auto spreadFrom = [&](const Topology::Labelled& seed) {
    Box bounds;
    reached[seed.corner / 3] = true;
    for (open = {seed.corner / 3}; !open.empty();) {
      const std::uint32_t triangle = open.back();
      open.pop_back();
      for (std::uint32_t corner = 3 * triangle; corner < 3 * triangle + 3; ++corner) {
        bounds.add(shape.points[shape.pointAt(corner)]);
        const std::uint32_t twin = topology.twins[corner];
        if (twin == kNoCorner || reached[twin / 3]) continue;
        reached[twin / 3] = true;
        open.push_back(twin / 3);
      }
    }
    seeds.push_back(seed);
    if (bounds.area() <= widest) return;
    widest = bounds.area();
    std::swap(seeds.front(), seeds.back());
  };
  for (const auto& run : runs) {
    for (const Topology::Labelled& corner : run) {
      if (!reached[corner.corner / 3]) spreadFrom(corner);
    }
  }
  return seeds;
}

Shape inSpreadingOrder(const Shape& shape, std::span<const std::uint32_t> twins,
                       std::span<const Topology::Labelled> seeds) {
  Shape ordered{.points = shape.points};
  std::vector<bool> reached(shape.triangles.size());
  std::vector<std::uint32_t> open;
  for (const Topology::Labelled& seed : seeds) {
    for (open = {seed.corner}; !open.empty();) {
      const std::uint32_t first = open.back();
      open.pop_back();
      if (first == kNoCorner || reached[first / 3]) continue;
      reached[first / 3] = true;
      Shape::Triangle& triangle = ordered.triangles.emplace_back(shape.triangles[first / 3]);
      for (std::uint32_t i = 0; i < 3; ++i) {
        triangle.points[i] = shape.pointAt(cornerAfter(first, i));
        triangle.normals[i] = shape.normalAt(cornerAfter(first, i));
        open.push_back(twins[cornerAfter(first, i)]);
      }
    }
  }
  return ordered;
}

}  // namespace gangway::query
