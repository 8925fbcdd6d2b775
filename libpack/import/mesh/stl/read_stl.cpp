#include <algorithm>

#include "libbase/text/decoding/text_decoder.h"
#include "libpack/import/mesh/common/heap.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/readers.h"
#include "libpack/import/mesh/stl/dialects.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

/// Many binary files begin with "solid" too, so that word decides nothing.
bool looksLikeText(const FileRange& file) {
  constexpr std::size_t kSampleBytes = 4096;
  std::string sample = file.head(kSampleBytes);
  if (std::ranges::none_of(sample, [](char c) { return c >= 0 && c < '\t'; })) return true;
  sample = lowerCase(decodeText(sample));
  const auto has = [&](std::string_view word) { return sample.find(word) != std::string::npos; };
  return (has("facet") && has("vertex")) || has("endsolid");
}

}  // namespace

void readStl(const ReadContext& context) {
  keepBatchMemory();
  try {
    const FileRange file = FileRange::whole(context.file);
    if (file.sizeBytes == 0) throw BadContent("it is empty");
    if (!stl::hasBinarySize(file) && looksLikeText(file)) return stl::readAscii(context);
    stl::readBinary(context, file);
  } catch (const BadContent& problem) {
    problem.throwAt(context.file, "");
  }
}

}  // namespace gangway::packing
