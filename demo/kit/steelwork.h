#pragma once

#include <vector>

#include "demo/kit/source.h"

namespace gangway::demo {

// Each adds parts to `group`, in that group's frame.

/// An I-section centred on the line between two points.
void addMember(const Group& group, const std::string& type, const Point& from, const Point& to, double depth);
/// A level beam whose top runs between two points.
void addBeam(const Group& group, const Point& from, const Point& to, double depth);
/// A stanchion with its bolted base plate and concrete pedestal. `foot` is on the ground.
void addStanchion(const Group& group, const Point& foot, double height, double depth);
/// Two braces, from the feet of a bay to the middle of its top.
void addBracing(const Group& group, const Point& foot, const Point& otherFoot, double height);

/// Panels of open grating that cover a rectangle, lying on `corner.z`.
void addGrating(const Group& group, const Point& corner, const glm::dvec2& size);
/// Posts, rails and toe plates along a line on the floor.
void addHandrail(const Group& group, const std::vector<Point>& line);
/// A caged ladder. The climber is on the +X side of `foot`.
void addLadder(const Group& group, const Placement& foot, double height);
/// A straight flight, 1 m wide, between the middles of its two ends.
void addStair(const Group& group, const Point& bottom, const Point& top);
/// Flights that go to and fro along Y, in a frame of 2.4 by 6.6 m from `corner`. There is a landing at the low-Y end
/// for each storey, open to the -X side.
void addStairTower(const Group& group, const Point& corner, int storeys, double storeyHeight);

struct Arc {
  double radius;
  double fromDegrees;
  double toDegrees;

  /// Points about the Z axis, roughly a metre apart, that climb evenly.
  [[nodiscard]] std::vector<Point> points(double fromZ, double toZ) const;
};

/// A railed platform on brackets, around a vessel on the Z axis. `inside` runs anticlockwise.
void addRoundPlatform(const Group& group, const Arc& inside, double width, double z);
/// A stair that winds up a tank on the Z axis.
void addWindingStair(const Group& group, const Arc& inside, double height);

}  // namespace gangway::demo
