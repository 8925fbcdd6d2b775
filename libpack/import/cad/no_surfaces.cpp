#include "libpack/import/cad/no_surfaces.h"

#include <fmt/core.h>

#include "libbase/file_error.h"

namespace gangway::packing {

void failWithNoSurfaces(const ReadContext& context) {
  const ReadLog& log = context.log;
  if (!log.lostParts.empty()) {
    const ReadLog::LostPart& first = log.lostParts.front();
    throw FileError(context.file, "none of its parts could be read", fmt::format("{}: {}", first.part, first.cause));
  }
  std::string found;
  for (const auto& [kind, count] : log.notDrawn)
    found += fmt::format("{}{}: {}", found.empty() ? "" : ", ", kind, count);
  throw FileError(context.file,
                  found.empty() ? "it holds no surfaces" : fmt::format("it holds no surfaces to draw ({})", found),
                  "export it again with its solids or surfaces");
}

}  // namespace gangway::packing
