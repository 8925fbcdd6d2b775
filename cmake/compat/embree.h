#pragma once

// Embree 3 and 4 differ in where their header lies, and in how rays are cast. Link gangway_embree.
#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <array>
#include <span>

namespace gangway::embree {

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

/// Finds the first hit of every ray of the packets, which should run close together.
inline void intersectCoherent(RTCScene scene, std::span<RTCRayHit8> packets) {
  alignas(RTCRayHit8) static constexpr std::array kAllRays{-1, -1, -1, -1, -1, -1, -1, -1};
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.flags = RTC_RAY_QUERY_FLAG_COHERENT;
  for (RTCRayHit8& packet : packets) rtcIntersect8(kAllRays.data(), scene, &packet, &arguments);
}

#else

struct Context : RTCIntersectContext {
  Context() { rtcInitIntersectContext(this); }
};

inline void intersect(RTCScene scene, RTCRayHit& ray, Context& context) { rtcIntersect1(scene, &context, &ray); }

inline void intersectCoherent(RTCScene scene, std::span<RTCRayHit8> packets) {
  Context context;
  context.flags = RTC_INTERSECT_CONTEXT_FLAG_COHERENT;
  rtcIntersectNM(scene, &context, reinterpret_cast<RTCRayHitN*>(packets.data()), 8,
                 static_cast<unsigned>(packets.size()), sizeof(RTCRayHit8));
}

#endif

inline void intersect(RTCScene scene, RTCRayHit& ray) {
  Context context;
  intersect(scene, ray, context);
}

}  // namespace gangway::embree
