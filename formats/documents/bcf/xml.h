#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace gangway::inline formats {

/// A small XML document that can be changed, and keeps all that it is not asked to change. Its text is UTF-8.
class XmlFile {
 public:
  /// Throws MalformedData, with the line. It refuses a document type, so no entity is ever expanded or fetched.
  explicit XmlFile(std::string_view bytes);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  /// False if a stricter parser might refuse the bytes that it was read from. What `print` gives is well formed.
  [[nodiscard]] bool wellFormed() const { return wellFormed_; }
  [[nodiscard]] std::string print() const;

 private:
  pugi::xml_document document_;
  bool wellFormed_ = true;
};

/// With U+FFFD in place of each character that XML cannot hold.
[[nodiscard]] std::string fitForXml(std::string_view text);
[[nodiscard]] std::string trimmed(std::string_view text);

/// All of an element's own text. Empty if there is no such element.
[[nodiscard]] std::string textOf(pugi::xml_node element);
void setText(pugi::xml_node element, std::string_view text);
void setAttribute(pugi::xml_node element, const char* name, std::string_view text);

/// The children of that name, in a list that outlasts changes to `parent`.
[[nodiscard]] std::vector<pugi::xml_node> childrenOf(pugi::xml_node parent, const char* name);
/// The outermost elements of that name below `parent`, in order.
[[nodiscard]] std::vector<pugi::xml_node> allBelow(pugi::xml_node parent, std::string_view name);
void removeNode(pugi::xml_node node);

}  // namespace gangway::inline formats
