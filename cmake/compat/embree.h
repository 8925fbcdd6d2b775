#pragma once

// Embree 3 and 4 differ in where their header lies, and in how rays are cast. Link gangway_embree.
#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <array>

namespace gangway::embree {

/// Marks every ray of a packet as valid.
alignas(RTCRayHit16) inline constexpr std::array kWholePacket{-1, -1, -1, -1, -1, -1, -1, -1,
                                                              -1, -1, -1, -1, -1, -1, -1, -1};

#if RTC_VERSION_MAJOR >= 4

/// What a user geometry's callback is handed as `context`. Derive from it to hand the callback more.
struct Context : RTCRayQueryContext {
  Context() { rtcInitRayQueryContext(this); }
};

/// Finds the ray's first hit.
inline void intersect(RTCScene scene, RTCRayHit& ray, Context& context) {
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.context = &context;
  rtcIntersect1(scene, &ray, &arguments);
}

/// Finds the first hit of every ray of the packet, which should run close together.
inline void intersectCoherent(RTCScene scene, RTCRayHit16& packet) {
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  rtcIntersect16(kWholePacket.data(), scene, &packet, &arguments);
}

#else

struct Context : RTCIntersectContext {
  Context() { rtcInitIntersectContext(this); }
};

inline void intersect(RTCScene scene, RTCRayHit& ray, Context& context) { rtcIntersect1(scene, &context, &ray); }

inline void intersectCoherent(RTCScene scene, RTCRayHit16& packet) {
  Context context;
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersect16(kWholePacket.data(), scene, &context, &packet);
}

#endif

inline void intersect(RTCScene scene, RTCRayHit& ray) {
  Context context;
  intersect(scene, ray, context);
}

}  // namespace gangway::embree
