#include "demo/kit/source.h"

#include <fmt/core.h>

#include "libbase/bytes.h"

namespace gangway::demo {
namespace {

std::uint64_t hashOfShape(const Shape& shape) {
  std::uint64_t hash = 0;
  for (const auto& [colour, solid] : shape.solids) {
    hash = hashOf(std::as_bytes(std::span(&colour, 1)), hash);
    hash = hashOf(std::as_bytes(std::span(solid.positions)), hash);
    hash = hashOf(std::as_bytes(std::span(solid.indices)), hash);
  }
  return hash;
}

}  // namespace

Shape& Shape::add(Colour colour, const Solid& solid, const Placement& placement) {
  solids[colour].add(solid, placement);
  return *this;
}

Shape& Shape::add(const Shape& other, const Placement& placement) {
  for (const auto& [colour, solid] : other.solids) add(colour, solid, placement);
  return *this;
}

struct Group::Builder {
  Source source;
  std::map<std::uint64_t, std::size_t> shapeByHash;
  std::map<std::pair<std::size_t, std::string>, int> countByGroupAndType;
  std::map<std::string, int> countByPrefix;
};

Group::Group(const std::string& name, const Properties& properties) : builder_(std::make_shared<Builder>()) {
  builder_->source.entries.push_back({.name = name, .properties = properties});
}

Group Group::group(const std::string& name, const Properties& properties, const Placement& placement) const {
  Group child = *this;
  child.entry_ = addEntry({.name = name, .properties = properties, .placement = placement});
  return child;
}

void Group::add(const std::string& type, const Shape& shape, const Placement& placement, Properties properties) const {
  properties.insert(properties.end(), {"Type", type});
  addNamed(fmt::format("{} {}", type, ++builder_->countByGroupAndType[{entry_, type}]), shape, placement, properties);
}

void Group::addNamed(const std::string& name, const Shape& shape, const Placement& placement,
                     const Properties& properties) const {
  Source& source = builder_->source;
  const auto [found, isNew] = builder_->shapeByHash.try_emplace(hashOfShape(shape), source.shapes.size());
  if (isNew) source.shapes.push_back(shape);
  const std::size_t part = addEntry({.name = name, .properties = properties, .placement = placement});
  source.entries[part].shape = found->second;
}

std::string Group::nextTag(const std::string& prefix) const {
  return fmt::format("{}-{}", prefix, 1000 + ++builder_->countByPrefix[prefix]);
}

const Source& Group::source() const { return builder_->source; }

std::size_t Group::addEntry(Source::Entry entry) const {
  std::vector<Source::Entry>& entries = builder_->source.entries;
  entries[entry_].children.push_back(entries.size());
  entries.push_back(std::move(entry));
  return entries.size() - 1;
}

}  // namespace gangway::demo
