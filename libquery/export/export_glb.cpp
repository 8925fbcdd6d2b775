#include "libquery/export/export_glb.h"

#include <algorithm>

#include "formats/store/meshopt_codec.h"
#include "formats/store/outputs.h"
#include "formats/store/part_table.h"
#include "libbase/file.h"
#include "libquery/export/node_tree.h"
#include "libquery/parts/table.h"

namespace gangway::query {
namespace {

/// What a triangle takes at least, by ExportEncoding: its indices, and half a position where those are not compressed.
constexpr std::array<std::uint64_t, 3> kLeastTriangleBytes{6 + 6, 6 + 4, 1};

/// A store does not know where its sources and their files lie, so this goes by what the output holds.
void checkOutput(const Store& store, const std::filesystem::path& output) {
  if (!std::filesystem::is_regular_file(output)) return;
  const File file = File::openToRead(output);
  std::string head(std::min<std::uint64_t>(file.sizeBytes(), 256), '\0');
  file.read(0, std::as_writable_bytes(std::span(head)));
  if (head.empty() || head.find(R"("generator":"gangway")") != std::string::npos) return;
  if (!head.starts_with("glTF") && output.extension() != ".glb")
    throw FileError(output, "writing it would overwrite a file that is not a GLB", "name another file");
  const std::string path = std::filesystem::absolute(output).lexically_normal();
  const auto isNamedSo = [&](const SourceRecord& source) { return path.ends_with("/" + source.name); };
  if (std::ranges::any_of(store.manifest().sources, isNamedSo)) {
    throw FileError(output, "it has the name of one of the store's sources, and may be it",
                    "name another file, or remove it");
  }
}

/// What the file will surely take, from the part table alone. Parts that may be copies of each other count once.
std::uint64_t leastBytesOf(const PartIndex& index, const ExportOptions& options) {
  if (options.errorMetres > 0 || !options.sections.empty()) return 0;
  std::vector<std::pair<std::uint64_t, double>> sizes;
  for (std::size_t source = 0; source < index.sources().size(); ++source) {
    index.forEachEntry(source, {}, [&](const TreeEntry& entry, std::optional<Item> row) {
      if (!row || !options.parts.has(*row)) return;
      const bool mayStretch = entry.triangles <= ShapeLibrary::kMostStretchedTriangles;
      sizes.emplace_back(entry.triangles, mayStretch ? 0 : entry.signature.spreadMetres);
    });
  }
  std::ranges::sort(sizes);
  std::uint64_t triangles = 0;
  std::pair<std::uint64_t, double> counted;
  for (const auto& size : sizes) {
    if (size.first == counted.first && size.second - counted.second <= 4 * options.toleranceMetres) continue;
    triangles += size.first;
    counted = size;
  }
  // A part may repeat itself, or have triangles with no area. The store has neither twice, and over half of its own
  // are in leaves.
  triangles = std::min(triangles, index.store().manifest().storedTriangles / 2);
  return triangles * kLeastTriangleBytes[static_cast<std::size_t>(options.encoding)];
}

ExportReport reportOn(const PartIndex& index, const ExportOptions& options, const ExportCut& cut,
                      const ExportMeshes& meshes, const PartMeshes& placed) {
  ExportReport report{
      .triangles = meshes.placedTriangles(), .meshes = meshes.meshes(), .movedMetres = meshes.movedMetres()};
  options.parts.forEach([&](Item part) {
    if (placed.contains(part)) {
      ++report.parts;
    } else if (cut.sectioned(index.boundsOf(part)) == ExportCut::Sectioned::kWhole) {
      ++report.vanishedParts;
    }
  });
  return report;
}

ExportReport writeGlb(const PartIndex& index, const ExportOptions& options, const File& output) {
  const auto refuseAbove = [&](std::uint64_t bytes) {
    if (bytes <= options.maxBytes) return;
    throw FileError(output.path(), "it would be larger than the 4 GiB that a GLB file can hold",
                    options.encoding == ExportEncoding::kCompressed
                        ? "choose fewer parts with --find or --where, or coarser ones with --error"
                        : "give --compress, choose fewer parts with --find or --where, or coarser ones with --error");
  };
  refuseAbove(leastBytesOf(index, options));

  const std::filesystem::path scratch = std::filesystem::absolute(output.path()).replace_filename(".gangway-export");
  const GlbDocument::Codec codec{encodeVertexBuffer, encodeIndexBuffer};
  GlbDocument document("gangway", scratch,
                       options.encoding == ExportEncoding::kCompressed ? std::optional(codec) : std::nullopt);
  const auto watchSize = [&] { refuseAbove(document.leastBytes()); };
  const ExportCut cut(index, options);
  ExportMeshes meshes(document, options, scratch);
  const PartMeshes placed = gatherParts(index, options, cut, meshes, watchSize);
  if (placed.empty()) {
    throw FileError(output.path(), "the chosen parts have no triangles to write",
                    options.sections.empty() ? "give a smaller --error, or choose others"
                                             : "choose parts that the view's sections do not cut away");
  }
  ExportReport report = reportOn(index, options, cut, meshes, placed);
  refuseAbove(document.finish(addNodeTree(document, index, placed, watchSize)));
  document.write([&](std::span<const std::byte> bytes) {
    output.write(report.bytes, bytes);
    report.bytes += bytes.size();
  });
  return report;
}

}  // namespace

ExportReport exportGlb(const PartIndex& index, const std::filesystem::path& output, const ExportOptions& options) {
  const Store& store = index.store();
  refuseToReplace(output, {&store.path(), 1});
  refuseToReplaceStoreOrViews(output);
  checkOutput(store, output);
  AtomicFile file(output);
  ExportOptions settled = options;
  settled.toleranceMetres = std::max(options.toleranceMetres, store.manifest().toleranceMetres);
  const ExportReport report = writeGlb(index, settled, file.file());
  file.publish();
  return report;
}

}  // namespace gangway::query
