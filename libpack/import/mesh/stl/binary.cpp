#include <fmt/core.h>

#include <array>
#include <numeric>

#include "libpack/import/mesh/common/byte_stream.h"
#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/stl/dialects.h"
#include "libpack/import/text/references.h"

namespace gangway::packing::stl {
namespace {

constexpr std::uint64_t kTitleBytes = 80;
constexpr std::uint64_t kHeaderBytes = 84;
constexpr std::uint64_t kFacetBytes = 50;

std::uint32_t statedFacets(const FileRange& file) {
  std::uint32_t count = 0;
  file.read(kTitleBytes, std::as_writable_bytes(std::span(&count, 1)));
  return count;
}

std::uint64_t countFacets(const FileRange& file, ReadLog& log) {
  if (file.sizeBytes < kHeaderBytes) throw BadContent("it ends inside its header", kCopyAgain);
  const std::uint64_t stated = statedFacets(file);
  const std::uint64_t present = (file.sizeBytes - kHeaderBytes) / kFacetBytes;
  const std::uint64_t spareBytes = (file.sizeBytes - kHeaderBytes) % kFacetBytes;
  const std::string mismatch = fmt::format("its header counts {} triangles, and it has room for {}", stated, present);
  if (stated > present || (stated == 0 && spareBytes != 0)) throw BadContent(mismatch, kCopyAgain);
  // Writers that stream cannot go back to fill in the count.
  if (stated < present && spareBytes == 0) {
    warnOnce(log, mismatch + "; all are read");
    return present;
  }
  const std::uint64_t endBytes = kHeaderBytes + stated * kFacetBytes;
  if (stated < present && file.slice(endBytes, file.sizeBytes - endBytes).isMoreThanPadding())
    log.flaws.push_back({"its end", mismatch + ", so the rest is not read"});
  return stated;
}

/// Two conventions put five bits a channel in a facet's spare bytes. Materialise Magics marks its files with "COLOR="
/// and clears the top bit of a coloured facet; VisCAM and SolidView set it, and have red and blue the other way round.
class FacetColours {
 public:
  explicit FacetColours(const std::string& title) {
    constexpr std::string_view kMark = "COLOR=";
    const std::size_t mark = title.find(kMark);
    isMagics_ = mark != std::string::npos && mark + kMark.size() + sizeof(Colour) <= title.size();
    if (!isMagics_) return;
    const auto byte = [&](std::size_t i) { return static_cast<std::uint8_t>(title[mark + kMark.size() + i]); };
    whole_ = opaqueIfInvisible({byte(0), byte(1), byte(2), byte(3)});
  }

  [[nodiscard]] Colour of(std::uint16_t bits) const {
    // Zero would be black to Magics, but it is also what writers leave when they colour only the whole.
    if (bits == 0 || (bits >> 15 != 0) == isMagics_) return whole_;
    const auto channel = [&](int shift) { return static_cast<std::uint8_t>((bits >> shift & 31) * 255 / 31); };
    return {channel(isMagics_ ? 0 : 10), channel(5), channel(isMagics_ ? 10 : 0)};
  }

 private:
  bool isMagics_ = false;
  Colour whole_;
};

Mesh readBatch(ByteStream& bytes, std::size_t facets, const FacetColours& colours) {
  Mesh mesh;
  mesh.positions.reserve(facets * 3);
  mesh.triangleColours.reserve(facets);
  for (std::size_t i = 0; i < facets; ++i) {
    const auto [normal, a, b, c] = bytes.take<std::array<glm::vec3, 4>>();
    mesh.positions.emplace_back(a);
    mesh.positions.emplace_back(b);
    mesh.positions.emplace_back(c);
    mesh.triangleColours.push_back(colours.of(bytes.take<std::uint16_t>()));
  }
  mesh.indices.resize(facets * 3);
  std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
  mesh.colour = mesh.triangleColours.front();
  if (std::ranges::count(mesh.triangleColours, mesh.colour) == std::ssize(mesh.triangleColours)) {
    mesh.triangleColours.clear();
  }
  return mesh;
}

}  // namespace

bool hasBinarySize(const FileRange& file) {
  return file.sizeBytes >= kHeaderBytes && file.sizeBytes == kHeaderBytes + statedFacets(file) * kFacetBytes;
}

void readBinary(const ReadContext& context, const FileRange& file) {
  context.log.format = "STL (binary)";
  const std::uint64_t facets = countFacets(file, context.log);
  const FacetColours colours(file.head(kTitleBytes));
  const glm::dmat4 placement = chosenFrame(context);
  const EntryId part = context.sink.addEntry({.name = defaultPartName(context.file, context.decoder)});
  ByteStream bytes(file.slice(kHeaderBytes, facets * kFacetBytes));
  for (std::uint64_t first = 0; first < facets; first += kMeshBatchTriangles) {
    const std::size_t count = std::min<std::uint64_t>(kMeshBatchTriangles, facets - first);
    context.sink.addMesh(part, readBatch(bytes, count, colours), placement);
  }
}

}  // namespace gangway::packing::stl
