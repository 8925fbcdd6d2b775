#include <fmt/core.h>

#include "libbase/file_error.h"
#include "libpack/import/cad/load_module.h"
#include "libpack/import/cad/no_surfaces.h"
#include "libpack/import/cad/readers.h"
#include "libpack/import/cad/step/stage_step.h"
#include "libpack/import/cad/xcaf/module.h"

namespace gangway::packing {
namespace {

constexpr const char* kExportExactSurfaces = "export exact (B-rep) geometry, or a mesh format such as glTF";

std::string formatOf(const std::string& schema) {
  if (schema.starts_with("AP242")) return "STEP (AP242)";
  if (schema.starts_with("AUTOMOTIVE_DESIGN")) return "STEP (AP214)";
  if (schema.starts_with("AP203") || schema.starts_with("CONFIG")) return "STEP (AP203)";
  return schema.empty() ? "STEP" : fmt::format("STEP ({})", schema);
}

/// A product without a shape is a loss only if something shows that it should have had one: many stand for paint,
/// grease or a drawing.
void accountForEmptyProducts(const StagedStep& staged, const XcafOutcome& outcome, ReadLog& log) {
  if (staged.tessellatedBodies > 0) {
    log.lostParts.push_back({fmt::format("{} tessellated bodies", staged.tessellatedBodies),
                             fmt::format("AP242 tessellated geometry is not read; {}", kExportExactSurfaces)});
  }
  if (outcome.emptyProducts == 0) return;
  for (const std::string& name : staged.foreignDocuments) {
    log.lostParts.push_back(
        {name, "the assembly refers to this file, which is not plain STEP; export its parts as STEP"});
  }
  if (log.lostParts.empty()) log.notDrawn["products with no shape"] += outcome.emptyProducts;
}

}  // namespace

void readStep(const ReadContext& context) {
  const StagedStep staged = stageStep(context);
  if (staged.schema.starts_with("IFC")) return readIfc(context);
  context.log.format = formatOf(staged.schema);
  const auto* module = static_cast<const XcafModule*>(loadFromModule(kXcafModuleName, kXcafModuleSymbol, context.file));
  const XcafOutcome outcome = module->readStep(context, staged.root);
  if (outcome.parts == 0 && staged.tessellatedBodies > 0) {
    throw FileError(context.file, "it holds only AP242 tessellated geometry, which is not read", kExportExactSurfaces);
  }
  accountForEmptyProducts(staged, outcome, context.log);
  if (outcome.parts == 0) failWithNoSurfaces(context);
}

}  // namespace gangway::packing
