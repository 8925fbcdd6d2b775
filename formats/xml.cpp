#include "formats/xml.h"

#include <expat.h>
#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <limits>
#include <memory>

#include "formats/bytes.h"

namespace gangway {
namespace {

constexpr std::size_t kDeepest = 64;
constexpr std::size_t kMostElements = std::size_t{1} << 23;

struct Reading {
  XML_Parser parser;
  XmlElement top;
  std::vector<XmlElement*> open{&top};
  std::size_t elements = 0;
  const char* refusal = nullptr;

  void refuse(const char* cause) {
    refusal = cause;
    XML_StopParser(parser, XML_FALSE);
  }
};

std::string withoutPrefix(std::string_view name) { return std::string(name.substr(name.rfind(':') + 1)); }

void onStart(void* data, const char* name, const char** attributes) {
  Reading& reading = *static_cast<Reading*>(data);
  XmlElement& element = reading.open.back()->add(withoutPrefix(name));
  for (; *attributes != nullptr; attributes += 2)
    element.attributes.emplace_back(withoutPrefix(attributes[0]), attributes[1]);
  reading.open.push_back(&element);
  if (reading.open.size() > kDeepest) reading.refuse("elements are nested too deeply");
  if (++reading.elements > kMostElements) reading.refuse("there are too many elements");
}

void onEnd(void* data, const char* /*name*/) {
  std::vector<XmlElement*>& open = static_cast<Reading*>(data)->open;
  if (!open.back()->children.empty()) std::string().swap(open.back()->text);
  open.pop_back();
}

void onText(void* data, const char* text, int size) {
  static_cast<Reading*>(data)->open.back()->text.append(text, static_cast<std::size_t>(size));
}

void onDoctype(void* data, const char* /*name*/, const char* /*system*/, const char* /*id*/, int /*subset*/) {
  static_cast<Reading*>(data)->refuse("a DOCTYPE is not allowed");
}

void printText(const std::string& text, std::string& out) {
  const std::string valid = utf8::replace_invalid(text);
  for (auto at = valid.begin(); at != valid.end();) {
    const std::uint32_t code = utf8::next(at, valid.end());
    if (code == '&' || code == '<' || code == '>' || code == '"' || code == '\r' || code == '\n' || code == '\t') {
      out += fmt::format("&#{};", code);
    } else {
      utf8::append(code < ' ' || code == 0xFFFE || code == 0xFFFF ? 0xFFFD : code, std::back_inserter(out));
    }
  }
}

void print(const XmlElement& element, std::size_t depth, std::string& out) {
  out.append(2 * depth, ' ') += "<" + element.name;
  for (const auto& [key, value] : element.attributes) {
    out += " " + key + "=\"";
    printText(value, out);
    out += '"';
  }
  if (element.children.empty() && element.text.empty()) {
    out += "/>\n";
    return;
  }
  out += element.children.empty() ? ">" : ">\n";
  printText(element.text, out);
  for (const XmlElement& child : element.children) print(child, depth + 1, out);
  out.append(element.children.empty() ? 0 : 2 * depth, ' ') += "</" + element.name + ">\n";
}

}  // namespace

std::string XmlElement::attribute(std::string_view key) const {
  const auto found = std::ranges::find_if(attributes, [&](const auto& pair) { return pair.first == key; });
  return found == attributes.end() ? "" : found->second;
}

const XmlElement& XmlElement::operator[](std::string_view child) const {
  static const XmlElement kAbsent;
  const auto found = std::ranges::find(children, child, &XmlElement::name);
  return found == children.end() ? kAbsent : *found;
}

std::vector<const XmlElement*> XmlElement::all(std::string_view descendant) const {
  std::vector<const XmlElement*> found;
  for (const XmlElement& child : children) {
    const std::vector<const XmlElement*> own = child.name == descendant ? std::vector{&child} : child.all(descendant);
    found.insert(found.end(), own.begin(), own.end());
  }
  return found;
}

XmlElement& XmlElement::add(std::string child, std::string content) {
  return children.emplace_back(XmlElement{std::move(child), std::move(content)});
}

XmlElement parseXml(std::string_view document) {
  require(document.size() <= std::numeric_limits<int>::max(), "it is too large");
  const std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser(XML_ParserCreate(nullptr), XML_ParserFree);
  Reading reading{parser.get()};
  XML_SetUserData(parser.get(), &reading);
  XML_SetElementHandler(parser.get(), onStart, onEnd);
  XML_SetCharacterDataHandler(parser.get(), onText);
  XML_SetStartDoctypeDeclHandler(parser.get(), onDoctype);
  if (XML_Parse(parser.get(), document.data(), static_cast<int>(document.size()), XML_TRUE) != XML_STATUS_OK) {
    throw MalformedData(
        fmt::format("on line {}, {}", XML_GetCurrentLineNumber(parser.get()),
                    reading.refusal != nullptr ? reading.refusal : XML_ErrorString(XML_GetErrorCode(parser.get()))));
  }
  return std::move(reading.top.children.front());
}

std::string printXml(const XmlElement& root) {
  std::string out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  print(root, 0, out);
  return out;
}

}  // namespace gangway
