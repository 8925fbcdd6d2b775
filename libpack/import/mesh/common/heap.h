#pragma once

#include <malloc.h>

namespace gangway::packing {

/// A reader allocates a few megabytes for each batch, and the sink frees them. Left to itself, glibc would give them
/// back to the kernel each time and fault them in again, which takes as long as reading a binary file does.
inline void keepBatchMemory() {
  constexpr int kLargestVectorBytes = 8 << 20;
  constexpr int kKeptBytes = 32 << 20;
  mallopt(M_MMAP_THRESHOLD, kLargestVectorBytes);
  mallopt(M_TRIM_THRESHOLD, kKeptBytes);
}

}  // namespace gangway::packing
