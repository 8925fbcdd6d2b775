#pragma once

// The little of oneTBB that the frame and the queries use, for a build that has no threads.

// NOLINTBEGIN(readability-identifier-naming)
namespace tbb {

struct simple_partitioner {};

template <class Index, class Body>
void parallel_for(Index first, Index end, const Body& body, simple_partitioner /*partitioner*/ = {}) {
  for (Index index = first; index < end; ++index) body(index);
}

}  // namespace tbb
// NOLINTEND(readability-identifier-naming)
