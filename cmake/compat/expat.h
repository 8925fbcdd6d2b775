#pragma once

#include <expat.h>

#include <cstdint>

namespace gangway {

/// Expat 2.9 deprecates the call that earlier versions have.
inline std::uint64_t currentLineOf(XML_Parser parser) {
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
  return XML_GetCurrentLineNumber(parser);
#else
  return XML_GetCurrentLineNumber64(parser);
#endif
}

}  // namespace gangway
