#include "libquery/export/export_glb.h"

#include <algorithm>

#include "formats/store/meshopt_codec.h"
#include "formats/store/outputs.h"
#include "libbase/file.h"
#include "libquery/export/node_tree.h"
#include "libquery/export/size_limit.h"
#include "libquery/parts/table.h"

namespace gangway::query {
namespace {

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
  const SizeLimit limit(index, options, output.path());
  const std::filesystem::path scratch = std::filesystem::absolute(output.path()).replace_filename(".gangway-export");
  const GlbDocument::Codec codec{encodeVertexBuffer, encodeIndexBuffer};
  GlbDocument document("gangway", scratch,
                       options.encoding == ExportEncoding::kCompressed ? std::optional(codec) : std::nullopt);
  const ExportCut cut(index, options);
  ExportMeshes meshes(document, options, scratch);
  const PartMeshes placed = gatherParts(index, options, cut, meshes,
                                        [&] { limit.foresee(document.leastBytes(), meshes.writtenTriangles()); });
  if (placed.empty()) {
    throw FileError(output.path(), "the chosen parts have no triangles to write",
                    options.sections.empty() ? "give a smaller --error, or choose others"
                                             : "choose parts that the view's sections do not cut away");
  }
  ExportReport report = reportOn(index, options, cut, meshes, placed);
  const auto roots = addNodeTree(document, index, placed, [&] { limit.check(document.leastBytes()); });
  limit.check(document.finish(roots));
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
