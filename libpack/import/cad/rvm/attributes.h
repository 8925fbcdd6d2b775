#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "libpack/import/cad/part21/mapped_file.h"
#include "libpack/import/read_context.h"

namespace gangway::packing {

/// The attribute file that goes with an RVM file. It is often the larger of the two, so only an index is held.
class RvmAttributes {
 public:
  /// Looks beside the RVM file for its name with `.att` or `.txt`. Without one, no group has attributes.
  /// A fault in the file is a flaw or a warning, and the geometry is still read. The log must outlive this.
  explicit RvmAttributes(const ReadContext& context);

  /// The attributes of the first element called `name` that has not been taken, under `parent` if there is one there.
  [[nodiscard]] Properties take(const std::string& name, const std::string& parent);

  /// Call it last. Warns if the file described none of the groups.
  void warnIfUnused() const;

 private:
  /// The words that the file's first line chooses.
  struct Syntax {
    std::string_view start = "NEW";
    std::string_view end = "END";
    std::string_view assign = ":=";
    std::string_view separator = "&end&";
  };
  /// An element's own lines, which its children may divide.
  using Element = std::vector<std::string_view>;

  void readSyntax(std::string_view firstLine);
  void index(std::string_view text);
  void addAttributes(std::string_view line, Properties& properties) const;
  void noteFlaw(const std::string& fault) const;
  void warn(const std::string& fault) const;

  ReadLog& log_;
  std::string fileName_;
  std::optional<MappedFile> file_;
  Syntax syntax_;
  std::vector<Element> elements_;
  /// By name, and by parent and name: the elements not yet known to be taken, last first.
  std::unordered_map<std::string, std::vector<std::size_t>> waiting_;
  std::vector<bool> taken_;
};

}  // namespace gangway::packing
