#pragma once

namespace tbb::this_task_arena {

inline int max_concurrency() { return 1; }  // NOLINT(readability-identifier-naming)

}  // namespace tbb::this_task_arena
