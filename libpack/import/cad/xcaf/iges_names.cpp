#include "libpack/import/cad/xcaf/iges_names.h"

#include <IGESBasic_Name.hxx>
#include <IGESBasic_SubfigureDef.hxx>
#include <IGESData_IGESModel.hxx>
#include <TCollection_HAsciiString.hxx>
#include <algorithm>
#include <vector>

namespace gangway::packing {

void decodeIgesNames(const IGESData_IGESModel& model, const Decoder& decoder) {
  std::vector<Handle(TCollection_HAsciiString)> names;
  for (int i = 1; i <= model.NbEntities(); ++i) {
    const Handle(IGESData_IGESEntity) entity = model.Entity(i);
    names.push_back(entity->ShortLabel());
    if (const auto name = Handle(IGESBasic_Name)::DownCast(entity)) names.push_back(name->Value());
    if (const auto figure = Handle(IGESBasic_SubfigureDef)::DownCast(entity)) names.push_back(figure->Name());
  }
  std::erase_if(names, [](const auto& name) { return name.IsNull(); });
  const Decoder own = decoder.forFile(
      [&] { return std::ranges::all_of(names, [](const auto& name) { return isUtf8(name->ToCString()); }); });
  for (const Handle(TCollection_HAsciiString) & name : names) {
    const std::string decoded = own.decode(name->ToCString());
    name->Clear();
    name->AssignCat(decoded.c_str());
  }
}

}  // namespace gangway::packing
