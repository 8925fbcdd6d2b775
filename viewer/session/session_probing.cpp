// The methods of ReviewSession that ask about the geometry: picking, measuring and walking.

#include "libquery/clash/least_distance.h"
#include "libquery/probe/clearance.h"
#include "libquery/probe/snap.h"
#include "libquery/probe/vantage.h"
#include "viewer/session/session_state.h"

namespace gangway::viewer::inline session {
namespace {

using Stop = std::stop_token;

}  // namespace

void ReviewSession::pick(const query::Sight& sight, Then<std::optional<query::Hit>> then) {
  State& own = *state_;
  own.post(own.picker, [&own, sight, review = own.review, then = std::move(then)](const Stop& stop) {
    own.answer(then, query::pick(own.pickNodes, *review, sight, stop));
  });
}

void ReviewSession::snap(const query::Sight& sight, Then<std::optional<query::Hit>> then) {
  State& own = *state_;
  own.post(own.picker, [&own, sight, review = own.review, then = std::move(then)](const Stop& stop) {
    own.answer(then, query::snap(own.pickNodes, *review, sight, stop));
  });
}

void ReviewSession::hover(const query::Sight& sight, Then<std::optional<query::Hit>> then) {
  State& own = *state_;
  std::exchange(own.lastHover, {}).request_stop();
  own.post(own.picker,
           [&own, sight, review = own.review, then = std::move(then), stop = own.lastHover.get_token()](
               const Stop& /*stop*/) { own.answer(then, query::snap(own.pickNodes, *review, sight, stop)); });
}

void ReviewSession::chooseCamera(std::vector<Camera> cameras, const Box& bounds, Then<Camera> then) {
  if (cameras.size() == 1) return then(cameras.front());
  State& own = *state_;
  own.post(own.picker,
           [&own, cameras = std::move(cameras), bounds, review = own.review, then = std::move(then)](const Stop& stop) {
             std::vector<glm::dvec3> eyes(cameras.size());
             std::ranges::transform(cameras, eyes.begin(), &Camera::eye);
             own.answer(then, cameras[query::clearestOf(own.pickNodes, *review, eyes, bounds, stop)]);
           });
}

void ReviewSession::measurePoint(const query::Hit& at) {
  state_->measurements.push_back({Measurement::Kind::kPoint, at.point, at.point, {{.id = at.part}}});
}

void ReviewSession::measureDistance(const query::Hit& from, const query::Hit& to) {
  state_->measurements.push_back(
      {Measurement::Kind::kDistance, from.point, to.point, {{.id = from.part}, {.id = to.part}}});
}

void ReviewSession::measureClearance(PartId from, PartId to, bool byItem) {
  State& own = *state_;
  own.post(own.slow, [&own, from, to, byItem](const Stop& stop) {
    const query::PartIndex& all = own.parts();
    const std::optional<query::Item> first = all.find(from);
    const std::optional<query::Item> second = all.find(to);
    if (!first || !second || from == to) throw std::runtime_error("a clearance needs two different parts");
    const query::Items& items = *own.items;
    const query::PartSet these = items.setOf(items.of(*first));
    const query::PartSet those = items.setOf(items.of(*second));
    if (byItem && these != those && (these | those).count() > 2) {
      const std::optional<Measurement> made = query::clearanceOfItems(all, these, those, stop);
      if (!made) throw std::runtime_error("one of the two items has no surface to measure from");
      return own.mailbox.send([&own, made = *made] { own.measurements.push_back(made); });
    }
    query::NodeCache nodes(own.store, State::kNodeCacheBytes);
    const std::optional<Segment> gap = query::clearanceBetween(nodes, all, *first, *second, stop);
    if (!gap) throw std::runtime_error("one of the two parts has no surface to measure from");
    const Measurement made{Measurement::Kind::kClearance,
                           gap->from,
                           gap->to,
                           {{.path = all.pathOf(*first), .id = from}, {.path = all.pathOf(*second), .id = to}}};
    own.mailbox.send([&own, made] { own.measurements.push_back(made); });
  });
}

query::Walker ReviewSession::walk(const query::Walker& walker, const query::Stride& stride) {
  State& own = *state_;
  const query::Walker next = query::stepped(walker, stride, *own.around);
  if (own.gathering ||
      (own.gatheredFor == own.review && glm::distance(next.feet, own.gatheredAt) < query::kRegatherMetres)) {
    return {next.feet, next.fallMetresPerSecond, next.settled && !own.gathering};
  }
  own.gathering = true;
  own.gatheredAt = next.feet;
  own.gatheredFor = own.review;
  own.post(own.scout, [&own, review = own.review, box = query::surroundingsFor(next)](const Stop& stop) {
    const auto hand = [&own](query::Surroundings gathered) {
      own.mailbox.send([&own, shared = std::make_shared<const query::Surroundings>(std::move(gathered))] {
        own.around = shared;
        own.gathering = false;
      });
    };
    try {
      hand(query::gatherSurroundings(own.walkNodes, *review, box, stop));
    } catch (const FileError&) {
      // The walker keeps its height, and can leave the damaged place.
      hand({box, box.max.z});
      throw;
    }
  });
  return {next.feet, next.fallMetresPerSecond, false};
}

}  // namespace gangway::viewer::inline session
