#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "libpack/import/mesh/three_mf/package.h"

namespace gangway::packing::three_mf {

/// A start tag. It is valid only during the call that it is passed to.
class Tag {
 public:
  Tag(std::string_view expandedName, const char** attributes);

  /// Without a namespace.
  [[nodiscard]] std::string_view name() const { return name_; }
  /// The namespace's URI.
  [[nodiscard]] std::string_view space() const { return space_; }

  /// Finds an attribute by its name alone, whatever its namespace.
  [[nodiscard]] std::optional<std::string_view> find(std::string_view attribute) const;
  /// Empty if it is absent.
  [[nodiscard]] std::string text(std::string_view attribute) const { return std::string(find(attribute).value_or("")); }
  /// These throw BadContent for a malformed value, and for an absent one that has no default.
  [[nodiscard]] std::string_view required(std::string_view attribute) const;
  [[nodiscard]] std::uint32_t whole(std::string_view attribute) const;
  [[nodiscard]] std::uint32_t wholeOr(std::string_view attribute, std::uint32_t absent) const;

 private:
  std::string_view space_;
  std::string_view name_;
  const char** attributes_;
};

/// Any method may throw BadContent, to which `parseXml` adds the entry and the line.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual void onStart(const Tag& tag) = 0;
  virtual void onEnd(const Tag& /*tag*/) {}
  virtual void onText(std::string_view /*text*/) {}
  virtual void onNamespace(std::string_view /*prefix*/, std::string_view /*uri*/) {}
};

/// Streams one entry of the package through `handler`. Throws FileError, naming `file`.
void parseXml(const std::filesystem::path& file, const Package& package, const std::string& entry, XmlHandler& handler);

}  // namespace gangway::packing::three_mf
