#include "formats/documents/bcf/xml.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <set>
#include <utility>

#include "libbase/bytes.h"
#include "libbase/text/decoding/text_decoder.h"

namespace gangway::inline formats {
namespace {

constexpr int kDeepest = 64;
constexpr unsigned kParsing =
    pugi::parse_default | pugi::parse_comments | pugi::parse_pi | pugi::parse_doctype | pugi::parse_ws_pcdata_single;

bool isText(pugi::xml_node node) { return node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata; }

bool beginsWithReference(std::string_view text) {
  constexpr std::array<std::string_view, 5> kNamed{"&amp;", "&lt;", "&gt;", "&quot;", "&apos;"};
  if (!text.starts_with("&#"))
    return std::ranges::any_of(kNamed, [&](std::string_view name) { return text.starts_with(name); });
  const bool hexadecimal = text.starts_with("&#x");
  const char* end = text.data() + text.size();
  std::uint32_t code = 0;
  const char* after = std::from_chars(text.data() + (hexadecimal ? 3 : 2), end, code, hexadecimal ? 16 : 10).ptr;
  return code != 0 && after != end && *after == ';';
}

/// pugixml takes an ampersand that begins no reference as itself, and a declaration wherever it stands.
bool looksStrict(std::string_view bytes) {
  for (std::size_t at = bytes.find('&'); at != std::string_view::npos; at = bytes.find('&', at + 1)) {
    if (!beginsWithReference(bytes.substr(at))) return false;
  }
  const std::size_t declaration = bytes.rfind("<?xml ");
  return declaration == std::string_view::npos || declaration == 0;
}

/// Mends what pugixml lets through and XML does not allow. Returns false if there was any.
bool mend(pugi::xml_node parent, int depth) {
  require(depth <= kDeepest, "its elements are nested too deeply");
  bool sound = true;
  const auto mendValue = [&](auto holder, std::string_view forbidden) {
    const std::string fit = fitForXml(holder.value());
    sound = sound && fit == holder.value() && fit.find(forbidden) == std::string::npos;
    if (fit != holder.value()) holder.set_value(fit.c_str());
  };
  std::set<std::string_view> names;
  for (pugi::xml_attribute next = parent.first_attribute(); next;) {
    const pugi::xml_attribute attribute = std::exchange(next, next.next_attribute());
    mendValue(attribute, "<");
    if (names.insert(attribute.name()).second) continue;
    parent.remove_attribute(attribute);
    sound = false;
  }
  for (const pugi::xml_node child : parent.children()) {
    require(child.type() != pugi::node_doctype, "a DOCTYPE is not allowed");
    mendValue(child, child.type() == pugi::node_comment ? "--" : "]]>");
    sound = mend(child, depth + 1) && sound;
  }
  return sound;
}

}  // namespace

XmlFile::XmlFile(std::string_view bytes) {
  const Decoder decoder;
  const std::string text = decodeText(bytes, decoder);
  const pugi::xml_parse_result result = document_.load_buffer(text.data(), text.size(), kParsing, pugi::encoding_utf8);
  if (!result) {
    const std::string_view before = std::string_view(text).substr(0, static_cast<std::size_t>(result.offset));
    throw MalformedData(
        fmt::format("it is not XML on line {} ({})", std::ranges::count(before, '\n') + 1, result.description()));
  }
  for (pugi::xml_node after = root().next_sibling(); after; after = after.next_sibling())
    require(after.type() != pugi::node_element, "it has more than one root");
  wellFormed_ = mend(document_, 0) && !decoder.warning("it") && looksStrict(text);
}

std::string XmlFile::print() const {
  struct Writer : pugi::xml_writer {
    void write(const void* data, std::size_t size) override {
      // pugixml leaves a carriage return bare, and the next parser would drop it.
      for (const char letter : std::string_view(static_cast<const char*>(data), size)) {
        letter == '\r' ? text += "&#13;" : text += letter;
      }
    }
    std::string text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
  } writer;
  document_.save(writer, "  ", pugi::format_indent | pugi::format_no_declaration, pugi::encoding_utf8);
  return std::move(writer.text);
}

std::string fitForXml(std::string_view text) {
  std::string valid;
  utf8::replace_invalid(text.begin(), text.end(), std::back_inserter(valid));
  std::string fit;
  for (auto at = valid.begin(); at != valid.end();) {
    const std::uint32_t code = utf8::next(at, valid.end());
    const bool control = code < ' ' && code != '\t' && code != '\n' && code != '\r';
    utf8::append(control || code == 0xFFFE || code == 0xFFFF ? 0xFFFD : code, std::back_inserter(fit));
  }
  return fit;
}

std::string trimmed(std::string_view text) {
  constexpr const char* kSpace = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kSpace);
  return std::string(first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(kSpace) + 1 - first));
}

std::string textOf(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node child : element.children()) {
    if (isText(child)) text += child.value();
  }
  return text;
}

void setText(pugi::xml_node element, std::string_view text) {
  while (const pugi::xml_node old = element.find_child(isText)) removeNode(old);
  if (!text.empty()) element.prepend_child(pugi::node_pcdata).set_value(fitForXml(text).c_str());
}

void setAttribute(pugi::xml_node element, const char* name, std::string_view text) {
  (element.attribute(name) ? element.attribute(name) : element.append_attribute(name)) = fitForXml(text).c_str();
}

std::vector<pugi::xml_node> childrenOf(pugi::xml_node parent, const char* name) {
  return {parent.children(name).begin(), parent.children(name).end()};
}

std::vector<pugi::xml_node> allBelow(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node child : parent.children()) {
    const std::vector<pugi::xml_node> own = child.name() == name ? std::vector{child} : allBelow(child, name);
    found.insert(found.end(), own.begin(), own.end());
  }
  return found;
}

void removeNode(pugi::xml_node node) { node.parent().remove_child(node); }

}  // namespace gangway::inline formats
