#pragma once

// Include this before any of Highway. Vectors here have at most eight lanes, so wider instruction sets gain nothing,
// and they are members of structs, which scalable ones cannot be.
#define HWY_DISABLED_TARGETS ((HWY_AVX2 - 1) | HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
