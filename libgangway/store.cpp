#include "libgangway/store.h"

#include "formats/store/part_pattern.h"
#include "libgangway/translation.h"

namespace gangway::v1 {
namespace {

Part partOf(const gangway::Part& part) {
  return {
      part.id,        part.name, part.path, part.source, publicOf(part.colour), part.triangles, publicOf(part.bounds),
      part.properties};
}

}  // namespace

std::string version() { return GANGWAY_VERSION; }
int storeFormatVersion() { return kFormatVersion; }

Error::~Error() = default;

Store::Store(const std::filesystem::path& path)
    : state_(withPublicErrors([&] { return std::make_shared<const State>(path); })) {}

std::uint64_t Store::sizeBytes() const { return state_->sizeBytes(); }
double Store::toleranceMetres() const { return state_->manifest().toleranceMetres; }
std::optional<Box> Store::bounds() const { return publicOf(state_->manifest().bounds); }
std::uint64_t Store::partCount() const { return state_->manifest().parts(); }
std::uint64_t Store::triangleCount() const { return state_->manifest().triangles(); }

std::vector<Source> Store::sources() const {
  std::vector<Source> sources;
  for (const SourceRecord& source : state_->manifest().sources) {
    sources.push_back({source.name, source.format, source.parts, source.triangles, source.facts});
    if (source.stale) sources.back().staleCause = source.staleCause;
  }
  return sources;
}

std::vector<Omission> Store::omissions() const {
  std::vector<Omission> omissions;
  for (const auto& [source, part, cause] : state_->manifest().omitted) omissions.push_back({source, part, cause});
  return omissions;
}

void Store::forEachPart(const std::function<void(const Part&)>& visit) const {
  withPublicErrors([&] { state_->forEachPart([&](const gangway::Part& part) { visit(partOf(part)); }); });
}

void Store::forEachPart(const std::string& glob, const std::function<void(const Part&)>& visit) const {
  const PartPattern pattern(glob);
  const auto visitMatch = [&](const gangway::Part& part) {
    if (pattern.matches(part)) visit(partOf(part));
  };
  withPublicErrors([&] { state_->forEachPart(visitMatch); });
}

}  // namespace gangway::v1
