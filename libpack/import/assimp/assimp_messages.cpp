#include "libpack/import/assimp/assimp_messages.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "libpack/import/mesh/common/file_range.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

bool mentions(std::string_view message, std::initializer_list<std::string_view> phrases) {
  const std::string lower = lowerCase(message);
  return std::ranges::any_of(phrases, [&](std::string_view phrase) { return lower.find(phrase) != std::string::npos; });
}

}  // namespace

/// Most warnings are about nothing that is drawn. These are the rest.
void AssimpMessages::OnWarn(const char* message) {
  if (mentions(message, {"unable to find geometry", "unrecognized geometry", "null geometry", "vertex index overflow",
                         "duplicate object id"})) {
    return lose(message);
  }
  // Said of any kind of FBX object that it does not know, of which only these are surfaces.
  if (!mentions(message, {"source object for incoming model link"}) || std::exchange(lookedForNurbs_, true)) return;
  if (FileRange::whole(file_).head(SIZE_MAX).find("NurbsSurface") != std::string::npos)
    log_.lostParts.push_back({"NURBS surfaces", "they are not read from FBX; export them as polygons"});
}

/// An error is a loss unless it is known to be about how surfaces look.
void AssimpMessages::OnError(const char* message) {
  if (mentions(message, {"no material assigned"})) return;
  if (mentions(message, {"in the header is incorrect"})) {
    if (log_.flaws.empty())
      log_.flaws.push_back({defaultPartName(file_, decoder_), "it holds less than its header counts"});
    return;
  }
  const bool aboutLooks =
      !mentions(message, {"instanced node"}) &&
      mentions(message, {"material", "texture", "color", "normal", "tangent", "uv ", "layer", "mapping", "data channel",
                         "effect", "image", "anim", "bone", "camera", "light", "3ds: unable to read", "zero indices"});
  aboutLooks ? warnOnce(log_, "Assimp says: " + decoder_.decode(message)) : lose(message);
}

void AssimpMessages::lose(std::string_view message) {
  std::string cause =
      fmt::format("Assimp skipped something ({}); export it again, or as glTF", decoder_.decode(message));
  if (log_.lostParts.empty() || log_.lostParts.back().cause != cause)
    log_.lostParts.push_back({defaultPartName(file_, decoder_), std::move(cause)});
}

}  // namespace gangway::packing
