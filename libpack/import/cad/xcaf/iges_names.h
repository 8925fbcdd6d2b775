#pragma once

#include "libbase/text/decoding/decoder.h"

class IGESData_IGESModel;

namespace gangway::packing {

/// Turns the names in a model into UTF-8. IGES counts the bytes of its strings, so this cannot come before parsing.
void decodeIgesNames(const IGESData_IGESModel& model, const Decoder& decoder);

}  // namespace gangway::packing
