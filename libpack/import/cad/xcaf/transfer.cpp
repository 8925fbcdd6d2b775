// The module's entry points: files become XCAF documents, and what fails to become a shape is logged.

#include <fmt/core.h>

#include <IGESCAFControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_EntityIterator.hxx>
#include <Interface_Graph.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <OSD.hxx>
#include <STEPCAFControl_ExternFile.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <STEPConstruct_UnitContext.hxx>
#include <Standard_ErrorHandler.hxx>
#include <Standard_Version.hxx>
#include <StepBasic_Product.hxx>
#include <StepBasic_ProductDefinition.hxx>
#include <StepBasic_ProductDefinitionFormation.hxx>
#include <StepData_StepModel.hxx>
#include <StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx.hxx>
#include <StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext.hxx>
#include <StepRepr_GlobalUnitAssignedContext.hxx>
#include <StepRepr_PropertyDefinition.hxx>
#include <StepRepr_RepresentationRelationshipWithTransformation.hxx>
#include <StepShape_ConnectedFaceSet.hxx>
#include <StepShape_Face.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <StepShape_ShapeDefinitionRepresentation.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <TDocStd_Document.hxx>
#include <TopoDS_Shape.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <algorithm>
#include <array>
#include <csignal>
#include <map>
#include <optional>
#include <set>

#include "libbase/file_error.h"
#include "libpack/import/cad/xcaf/assembly.h"
#include "libpack/import/cad/xcaf/face_meshes.h"
#include "libpack/import/cad/xcaf/iges_names.h"
#include "libpack/import/cad/xcaf/module.h"
#include "libpack/import/cad/xcaf/sphere_faces.h"

namespace gangway::packing {
namespace {

using Entity = Handle(Standard_Transient);

/// While it lives, a bad pointer inside OpenCASCADE is an exception, which costs a face and not the file.
class CrashesAsExceptions {
 public:
  CrashesAsExceptions() {
    for (std::size_t i = 0; i < kSignals.size(); ++i) sigaction(kSignals[i], nullptr, &before_[i]);
    OSD::SetSignal(false);
    restore(kRequestsToStop);
  }
  CrashesAsExceptions(const CrashesAsExceptions&) = delete;
  CrashesAsExceptions& operator=(const CrashesAsExceptions&) = delete;
  ~CrashesAsExceptions() { restore(kSignals.size()); }

 private:
  /// OpenCASCADE takes all of these. The first few ask the process to stop, and are given straight back.
  static constexpr std::array kSignals{SIGHUP, SIGINT, SIGQUIT, SIGILL, SIGBUS, SIGSYS, SIGFPE, SIGSEGV};
  static constexpr std::size_t kRequestsToStop = 3;

  void restore(std::size_t count) const {
    for (std::size_t i = 0; i < count; ++i) sigaction(kSignals[i], &before_[i], nullptr);
  }

  std::array<struct sigaction, kSignals.size()> before_{};
};

bool becameShape(const Handle(XSControl_WorkSession) & session, const Entity& entity) {
  return !entity.IsNull() && !TransferBRep::ShapeResult(session->TransferReader()->TransientProcess(), entity).IsNull();
}

/// The name of the product whose shape holds `item`. Nothing if no product's does, as with construction geometry.
std::optional<std::string> productHolding(const Entity& item, const Interface_Graph& graph) {
  std::vector<Entity> queue{item};
  std::set<const Standard_Transient*> seen;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const Entity entity = queue[next];
    if (entity.IsNull() || !seen.insert(entity.get()).second) continue;
    if (entity->IsKind(STANDARD_TYPE(StepRepr_RepresentationRelationshipWithTransformation))) continue;
    if (const auto link = Handle(StepRepr_RepresentationRelationship)::DownCast(entity)) {
      queue.insert(queue.end(), {link->Rep1(), link->Rep2()});
    } else if (const auto definition = Handle(StepShape_ShapeDefinitionRepresentation)::DownCast(entity)) {
      const Handle(StepRepr_PropertyDefinition) property = definition->Definition().PropertyDefinition();
      const auto product = property ? property->Definition().ProductDefinition() : nullptr;
      if (!product || !product->Formation() || !product->Formation()->OfProduct()) continue;
      const Handle(TCollection_HAsciiString) name = product->Formation()->OfProduct()->Name();
      return name ? name->ToCString() : "";
    } else {
      for (Interface_EntityIterator user = graph.Sharings(entity); user.More(); user.Next())
        queue.push_back(user.Value());
    }
  }
  return std::nullopt;
}

/// OpenCASCADE drops a face or a solid that it cannot build, and goes on.
void logUntranslatedFaces(const Handle(XSControl_WorkSession) & session, ReadLog& log) {
  const auto model = Handle(StepData_StepModel)::DownCast(session->Model());
  for (int i = 1; model && i <= model->NbEntities(); ++i) {
    const Entity& entity = model->Value(i);
    std::string fault;
    if (const auto shell = Handle(StepShape_ConnectedFaceSet)::DownCast(entity); shell && shell->CfsFaces()) {
      const auto lost = std::count_if(shell->CfsFaces()->begin(), shell->CfsFaces()->end(),
                                      [&](const Entity& face) { return !becameShape(session, face); });
      if (lost > 0) fault = fmt::format("{} of the {} faces of shell", lost, shell->NbCfsFaces());
    } else if (const auto solid = Handle(StepShape_ManifoldSolidBrep)::DownCast(entity)) {
      if (solid->Outer().IsNull()) fault = "solid";
    }
    if (fault.empty()) continue;
    if (const std::optional<std::string> product = productHolding(entity, session->Graph())) {
      log.lostParts.push_back({*product, fmt::format("{} #{} cannot be built; repair the part in the CAD system", fault,
                                                     model->IdentLabel(entity))});
    }
  }
}

/// The unit of the first shape that states one.
std::optional<double> metresPerStepUnit(const Handle(Interface_InterfaceModel) & model) {
  using WithUncertainty = StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx;
  using WithUnits = StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext;
  for (int i = 1; i <= model->NbEntities(); ++i) {
    const auto shape = Handle(StepShape_ShapeRepresentation)::DownCast(model->Value(i));
    if (!shape) continue;
    Handle(StepRepr_GlobalUnitAssignedContext) units;
    if (const auto full = Handle(WithUncertainty)::DownCast(shape->ContextOfItems()))
      units = full->GlobalUnitAssignedContext();
    if (const auto plain = Handle(WithUnits)::DownCast(shape->ContextOfItems()))
      units = plain->GlobalUnitAssignedContext();
    if (!units) continue;
    STEPConstruct_UnitContext factors;
#if OCC_VERSION_HEX >= 0x070800
    factors.ComputeFactors(units, StepData_Factors());
#else
    factors.ComputeFactors(units);
#endif
    if (factors.LengthDone()) return factors.LengthFactor() * kMetresPerXcafUnit;
  }
  return std::nullopt;
}

[[noreturn]] void failToParse(const ReadContext& context) {
  throw FileError(context.file, "OpenCASCADE cannot parse it", "export it again");
}

Handle(TDocStd_Document) newDocument() {
  Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
  XCAFDoc_DocumentTool::Set(document->Main(), false);
  XCAFDoc_DocumentTool::SetLengthUnit(document, kMetresPerXcafUnit);
  return document;
}

struct StepTransfer {
  Handle(TDocStd_Document) document;
  /// What OpenCASCADE knows of the source and of each file that it refers to. Null for one that it cannot parse.
  std::map<std::filesystem::path, Handle(XSControl_WorkSession)> sessions;
};

StepTransfer transferStepOnce(const ReadContext& context, const std::filesystem::path& file) {
  STEPCAFControl_Reader reader;
  reader.SetSHUOMode(true);
  // None of these is drawn, and each is a way for a file to fail.
  reader.SetPropsMode(false);
  reader.SetGDTMode(false);
  reader.SetMatMode(false);
  reader.SetViewMode(false);
  // OpenCASCADE 7.6 reads no AP242 tessellation, and a file must give the same parts with later ones.
  Interface_Static::SetIVal("read.step.tessellated", 0);
  if (reader.ReadFile(file.c_str()) != IFSelect_RetDone) failToParse(context);
  StepTransfer transfer{newDocument(), {{file, reader.Reader().WS()}}};
  reader.Transfer(transfer.document);
  for (const Handle(STEPCAFControl_ExternFile) & external : reader.ExternFiles()) {
    const std::filesystem::path path = file.parent_path() / external->GetName()->ToCString();
    if (!std::filesystem::exists(path)) continue;
    transfer.sessions[path] = external->GetLoadStatus() == IFSelect_RetDone ? external->GetWS() : nullptr;
  }
  return transfer;
}

Handle(TDocStd_Document) transferStep(const ReadContext& context, const std::filesystem::path& file) {
  StepTransfer transfer = transferStepOnce(context, file);
  bool tilted = false;
  for (const auto& [path, session] : transfer.sessions) {
    const Spheres spheres = session ? findInvertedSpheres(session) : Spheres();
    if (!spheres.empty()) tiltSpheres(path, spheres);
    tilted |= !spheres.empty();
  }
  if (tilted) {
    // Freed first, or a large model would be held twice.
    transfer = {};
    transfer = transferStepOnce(context, file);
  }

  ReadLog& log = context.log;
  const std::optional<double> metresPerUnit = metresPerStepUnit(transfer.sessions.at(file)->Model());
  log.metresPerUnit = metresPerUnit.value_or(kMetresPerXcafUnit);
  log.unitIsAssumed = !metresPerUnit && transfer.sessions.size() == 1;
  for (const auto& [path, session] : transfer.sessions) {
    if (!session) {
      log.lostParts.push_back({"a file that the assembly refers to", "OpenCASCADE cannot parse it; export it again"});
      continue;
    }
    logUntranslatedFaces(session, log);
    for (const auto& [sphere, centre] : tilted ? findInvertedSpheres(session) : Spheres()) {
      log.lostParts.push_back({fmt::format("sphere #{}", sphere),
                               "a face may cover the wrong part of it; split that face in the CAD system"});
    }
  }
  return transfer.document;
}

bool isIgesSurface(int type) {
  constexpr std::array kSurfaces{114, 118, 120, 122, 128, 140, 143, 144, 186, 510, 514};
  return std::ranges::find(kSurfaces, type) != kSurfaces.end();
}

void logUntranslatedSurfaces(const Handle(XSControl_WorkSession) & session, const IGESData_IGESModel& model,
                             ReadLog& log) {
  constexpr int kFace = 510;
  constexpr int kExternalReference = 416;
  const Handle(Transfer_TransientProcess)& process = session->TransferReader()->TransientProcess();
  for (int i = 1; i <= model.NbEntities(); ++i) {
    const Handle(IGESData_IGESEntity) entity = model.Entity(i);
    const int type = entity->TypeNumber();
    const std::string name = fmt::format("entity D{} (type {})", 2 * i - 1, type);
    if (type == kExternalReference)
      log.lostParts.push_back({name, "IGES external references are not followed; export one whole file"});
    if (!isIgesSurface(type)) continue;
    const bool standsAlone = session->Graph().Sharings(entity).NbEntities() == 0;
    const bool wasTried = standsAlone || ((type == kFace || type == 143 || type == 144) && process->IsBound(entity));
    if (standsAlone && entity->BlankStatus() != 0) {
      log.leaveOut("hidden surfaces", name);
    } else if (wasTried && !becameShape(session, entity)) {
      log.lostParts.push_back({name, "this surface cannot be built; repair it in the CAD system"});
    }
  }
}

Handle(TDocStd_Document) transferIges(const ReadContext& context, const std::filesystem::path& file) {
  IGESCAFControl_Reader reader;
  reader.SetReadVisible(true);
  if (reader.ReadFile(file.c_str()) != IFSelect_RetDone) failToParse(context);
  decodeIgesNames(*reader.IGESModel(), context.decoder);
  Handle(TDocStd_Document) document = newDocument();
  reader.Transfer(document);
  context.log.metresPerUnit = reader.IGESModel()->GlobalSection().UnitValue() * kMetresPerXcafUnit;
  logUntranslatedSurfaces(reader.WS(), *reader.IGESModel(), context.log);
  return document;
}

template <auto transfer>
XcafOutcome readWith(const ReadContext& context, const std::filesystem::path& file) {
  // Its messages would go to standard output.
  Message::DefaultMessenger()->ChangePrinters().Clear();
  const CrashesAsExceptions guard;
  try {
    OCC_CATCH_SIGNALS
    const Handle(TDocStd_Document) document = transfer(context, file);
    return pushAssembly(document->Main(), context);
  } catch (const Standard_Failure& failure) {
    throw FileError(context.file, fmt::format("OpenCASCADE failed on it with {}", failure.DynamicType()->Name()),
                    "check the model in its CAD system, and export it again");
  }
}

}  // namespace

extern "C"
    [[gnu::visibility("default")]] const XcafModule gangwayXcafModule{readWith<transferStep>, readWith<transferIges>};

}  // namespace gangway::packing
