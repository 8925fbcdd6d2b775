#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace gangway {

/// An element of a small XML document. Names have no namespace prefix, and all text is UTF-8.
struct XmlElement {
  std::string name;
  std::string text;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::vector<XmlElement> children;

  /// Empty if it is absent.
  [[nodiscard]] std::string attribute(std::string_view key) const;
  /// The first child of that name, or an element without a name.
  [[nodiscard]] const XmlElement& operator[](std::string_view child) const;
  [[nodiscard]] bool present() const { return !name.empty(); }
  /// The outermost elements of that name below it, in order.
  [[nodiscard]] std::vector<const XmlElement*> all(std::string_view descendant) const;

  /// The reference lasts until the next child is added.
  XmlElement& add(std::string child, std::string content = "");
};

/// Throws MalformedData, with the line. It refuses a document type, so no entity is ever expanded or fetched.
[[nodiscard]] XmlElement parseXml(std::string_view document);

/// Characters that XML cannot hold become U+FFFD.
[[nodiscard]] std::string printXml(const XmlElement& root);

}  // namespace gangway
