#pragma once

#include <functional>
#include <mutex>
#include <shared_mutex>

namespace gangway::render::gl {

/// Keeps the contexts of one llvmpipe out of each other's scenes.
///
/// Before llvmpipe lets a context touch a texture, it looks for that texture in the scenes of all of its contexts
/// (`llvmpipe_flush_resource`). Mesa 22.3 takes no lock against their own threads, which meanwhile add to those scenes
/// and recycle their memory, so the search can follow a wild pointer. Here a call that may search runs alone, while
/// calls that only add to their own scene, where nearly all the time goes, run side by side.
class SceneLock {
 public:
  /// Call it once a context of this lock's driver is current on this thread. With another driver it locks nothing.
  void enter();
  /// Call it once the thread has no context.
  static void leave();

  /// Makes glad's functions take their thread's lock. Call it once, before any other thread uses them.
  static void guardFunctions();

  /// For GL calls that do not go through glad, such as a swap or ImGui's, and for filling a buffer that is a
  /// texture's. Other buffers are never searched for.
  static void runAlone(const std::function<void()>& calls);
  /// For many small draws with nothing between them but queries, which then need not each wait to run alone.
  static void drawInOneState(const std::function<void()>& draws);

 private:
  static void runBeside(const std::function<void()>& calls);

  /// Held while waiting for `scenes_`, so that a stream of draws cannot keep out one who must be alone.
  std::mutex turnstile_;
  std::shared_mutex scenes_;
};

}  // namespace gangway::render::gl
