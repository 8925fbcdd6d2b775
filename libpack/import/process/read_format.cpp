#include "libpack/import/process/read_format.h"

#include "libpack/import/assimp/read_assimp.h"
#include "libpack/import/cad/readers.h"
#include "libpack/import/dxf/read_dxf.h"
#include "libpack/import/mesh/readers.h"

namespace gangway::packing {

void readFormat(Format format, const ReadContext& context) {
  switch (format) {
    case Format::kGltf:
      return readGltf(context);
    case Format::kObj:
      return readObj(context);
    case Format::kStl:
      return readStl(context);
    case Format::kPly:
      return readPly(context);
    case Format::kThreeMf:
      return readThreeMf(context);
    case Format::kVrml:
      return readVrml(context);
    case Format::kStep:
      return readStep(context);
    case Format::kIges:
      return readIges(context);
    case Format::kIfc:
      return readIfc(context);
    case Format::kRvm:
      return readRvm(context);
    case Format::kDxf:
      return readDxf(context);
    case Format::kFbx:
    case Format::kDae:
    case Format::kThreeDs:
    case Format::kOff:
      return readWithAssimp(format, context);
  }
}

}  // namespace gangway::packing
