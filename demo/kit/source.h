#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "demo/kit/solid.h"
#include "formats/store/part.h"
#include "libbase/colour.h"

namespace gangway::demo {

/// A solid for each colour.
struct Shape {
  std::map<Colour, Solid> solids;

  Shape() = default;
  Shape(Colour colour, const Solid& solid) { add(colour, solid); }
  Shape& add(Colour colour, const Solid& solid, const Placement& placement = Placement(1));
  Shape& add(const Shape& other, const Placement& placement = Placement(1));
};

/// One discipline's model, as it will be exported: a tree of groups and parts, in which equal shapes are shared.
struct Source {
  struct Entry {
    std::string name;
    Properties properties;
    /// Relative to its parent.
    Placement placement{1};
    /// Only a part has one.
    std::optional<std::size_t> shape;
    std::vector<std::size_t> children;
  };

  /// The root comes first, and a parent before its children.
  std::vector<Entry> entries;
  std::vector<Shape> shapes;
};

/// A place in a source's tree, to add to. Its copies and its descendants all build the same source.
class Group {
 public:
  /// The root of a new source.
  Group(const std::string& name, const Properties& properties);

  [[nodiscard]] Group group(const std::string& name, const Properties& properties = {},
                            const Placement& placement = Placement(1)) const;
  /// Adds a part that is named for its type and numbered within the group, as in "Beam 3".
  void add(const std::string& type, const Shape& shape, const Placement& placement = Placement(1),
           Properties properties = {}) const;
  void addNamed(const std::string& name, const Shape& shape, const Placement& placement,
                const Properties& properties) const;
  /// A tag that is new to the source, as in "HV-1017".
  [[nodiscard]] std::string nextTag(const std::string& prefix) const;

  [[nodiscard]] const Source& source() const;

 private:
  struct Builder;

  [[nodiscard]] std::size_t addEntry(Source::Entry entry) const;

  std::shared_ptr<Builder> builder_;
  std::size_t entry_ = 0;
};

}  // namespace gangway::demo
