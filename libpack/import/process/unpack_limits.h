#pragma once

#include <cstdint>

namespace gangway::packing {

/// Archives inside archives, the outermost included.
constexpr int kMaxArchiveDepth = 4;
/// In one archive, with those inside it.
constexpr std::uint64_t kMaxArchiveFiles = 100'000;

/// CAD text deflates to between a fifth and a thirtieth. A file made to fill a disk reaches a thousandth.
[[nodiscard]] constexpr std::uint64_t maxUnpackedBytes(std::uint64_t packedBytes) {
  return (std::uint64_t{256} << 20) + 200 * packedBytes;
}
constexpr const char* kUnpacksTooLarge = "it unpacks to more than 256 MiB plus 200 times its size";
constexpr const char* kUnpackItYourself = "if you trust it, unpack it yourself and pack what it holds";

}  // namespace gangway::packing
