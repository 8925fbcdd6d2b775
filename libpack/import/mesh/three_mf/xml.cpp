#include "libpack/import/mesh/three_mf/xml.h"

#include <fmt/core.h>

#include <charconv>
#include <exception>

#include "cmake/compat/expat.h"
#include "libbase/text/decoding/text_decoder.h"
#include "libpack/import/mesh/common/limits.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/text/words.h"

namespace gangway::packing::three_mf {
namespace {

/// Expat puts it between a namespace's URI and a name.
constexpr char kSeparator = ' ';

std::string_view localName(std::string_view expanded) { return expanded.substr(expanded.rfind(kSeparator) + 1); }

std::uint32_t wholeFrom(std::string_view attribute, std::string_view text) {
  std::string_view digits = trimmed(text);
  if (digits.starts_with('+')) digits.remove_prefix(1);
  std::uint32_t number = 0;
  const auto [stop, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
  if (error == std::errc() && stop == digits.data() + digits.size()) return number;
  throw BadContent(fmt::format("{} should be a whole number from 0 up, and is {}", attribute, quotedText(text)));
}

class Parser {
 public:
  explicit Parser(XmlHandler& handler)
      : handler_(handler), expat_(XML_ParserCreateNS("UTF-8", kSeparator), XML_ParserFree) {
    if (!expat_) throw std::bad_alloc();
    XML_SetUserData(expat_.get(), this);
    XML_SetElementHandler(expat_.get(), onStart, onEnd);
    XML_SetCharacterDataHandler(expat_.get(), onText);
    XML_SetStartNamespaceDeclHandler(expat_.get(), onNamespace);
    XML_SetStartDoctypeDeclHandler(expat_.get(), onDoctype);
  }
  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

  void feed(std::string_view piece, bool isLast) {
    const auto status = XML_Parse(expat_.get(), piece.data(), static_cast<int>(piece.size()), isLast ? 1 : 0);
    if (failure_) std::rethrow_exception(failure_);
    if (status == XML_STATUS_OK) return;
    throw BadContent(fmt::format("the XML is malformed ({})", XML_ErrorString(XML_GetErrorCode(expat_.get()))));
  }

  [[nodiscard]] std::uint64_t line() const { return currentLineOf(expat_.get()); }

 private:
  /// An exception must not pass through Expat, which is C.
  template <class Action>
  static void guarded(void* self, Action action) {
    Parser& parser = *static_cast<Parser*>(self);
    if (parser.failure_) return;
    try {
      action(parser);
    } catch (...) {
      parser.failure_ = std::current_exception();
      XML_StopParser(parser.expat_.get(), XML_FALSE);
    }
  }

  static void onStart(void* self, const char* name, const char** attributes) {
    guarded(self, [&](Parser& parser) {
      checkNesting(++parser.depth_);
      parser.handler_.onStart(Tag(name, attributes));
    });
  }
  static void onEnd(void* self, const char* name) {
    guarded(self, [&](Parser& parser) {
      --parser.depth_;
      const char* none = nullptr;
      parser.handler_.onEnd(Tag(name, &none));
    });
  }
  static void onText(void* self, const char* text, int length) {
    guarded(self, [&](Parser& parser) { parser.handler_.onText({text, static_cast<std::size_t>(length)}); });
  }
  static void onNamespace(void* self, const char* prefix, const char* uri) {
    if (prefix == nullptr || uri == nullptr) return;
    guarded(self, [&](Parser& parser) { parser.handler_.onNamespace(prefix, uri); });
  }
  static void onDoctype(void* self, const char* /*name*/, const char* /*system*/, const char* /*id*/, int /*inner*/) {
    guarded(self, [](Parser&) { throw BadContent("it has a DOCTYPE, which 3MF forbids"); });
  }

  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> expat_;
  std::exception_ptr failure_;
  int depth_ = 0;
};

}  // namespace

Tag::Tag(std::string_view expandedName, const char** attributes)
    : name_(localName(expandedName)), attributes_(attributes) {
  if (name_.size() < expandedName.size()) space_ = expandedName.substr(0, expandedName.size() - name_.size() - 1);
}

std::optional<std::string_view> Tag::find(std::string_view attribute) const {
  for (const char** pair = attributes_; *pair != nullptr; pair += 2) {
    if (localName(pair[0]) == attribute) return pair[1];
  }
  return std::nullopt;
}

std::string_view Tag::required(std::string_view attribute) const {
  if (const auto value = find(attribute)) return *value;
  throw BadContent(fmt::format("<{}> has no {}", name_, attribute));
}

std::uint32_t Tag::whole(std::string_view attribute) const { return wholeFrom(attribute, required(attribute)); }

std::uint32_t Tag::wholeOr(std::string_view attribute, std::uint32_t absent) const {
  const auto value = find(attribute);
  return value ? wholeFrom(attribute, *value) : absent;
}

void parseXml(const std::filesystem::path& file, const Package& package, const std::string& entry,
              XmlHandler& handler) {
  Parser parser(handler);
  TextDecoder decoder(package.decoder());
  std::string text;
  const auto feed = [&](std::span<const std::byte> piece) {
    text.assign(reinterpret_cast<const char*>(piece.data()), piece.size());
    decoder.decode(text, 0, piece.empty());
    parser.feed(text, piece.empty());
  };
  try {
    package.stream(entry, feed);
    feed({});
  } catch (const BadContent& problem) {
    problem.throwAt(file, package.has(entry) ? fmt::format("line {} of {}", parser.line(), quotedText(entry)) : "");
  }
}

}  // namespace gangway::packing::three_mf
