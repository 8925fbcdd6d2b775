#include "libpack/import/mesh/vrml/parser.h"

#include <fmt/core.h>

#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "libpack/import/mesh/common/limits.h"
#include "libpack/import/mesh/common/problems.h"
#include "libpack/import/mesh/vrml/lexer.h"
#include "libpack/import/text/words.h"

namespace gangway::packing::vrml {
namespace {

/// Prototypes that use each other can double with every line.
constexpr std::size_t kMaxPrototypeCopies = 1'000'000;

struct Prototype {
  /// Its fields are the default arguments.
  Node defaults;
  const Node* body = nullptr;
};

bool takesArguments(const Node& node) {
  return std::ranges::any_of(node.fields, [](const Field& field) {
    return !field.argument.empty() || std::ranges::any_of(field.nodes, &Node::takesArguments);
  });
}

/// Makes one use of a prototype. Only the nodes that depend on its arguments are copied.
class Instantiation {
 public:
  Instantiation(Graph& graph, const Prototype& prototype, const Node& use, std::size_t& copyCount)
      : graph_(graph), prototype_(prototype), use_(use), copyCount_(copyCount) {}

  Node fill(const Node& node, int depth) {
    checkNesting(depth);
    if (++copyCount_ > kMaxPrototypeCopies) {
      throw BadContent(fmt::format("its prototypes expand to more than the limit of {} nodes", kMaxPrototypeCopies));
    }
    Node copy = node;
    for (Field& field : copy.fields) {
      for (const Node*& child : field.nodes) child = filled(child, depth + 1);
      if (field.argument.empty()) continue;
      Field given = use_[field.argument].name.empty() ? prototype_.defaults[field.argument] : use_[field.argument];
      given.name = field.name;
      field = std::move(given);
    }
    copy.takesArguments = takesArguments(copy);
    return copy;
  }

 private:
  const Node* filled(const Node* node, int depth) {
    if (!node->takesArguments) return node;
    const Node*& copy = copies_[node];
    if (copy == nullptr) copy = &graph_.nodes.emplace_back(fill(*node, depth));
    return copy;
  }

  Graph& graph_;
  const Prototype& prototype_;
  const Node& use_;
  std::size_t& copyCount_;
  std::unordered_map<const Node*, const Node*> copies_;
};

/// A comma is a space to VRML, so "0,5 1,5 2,5" is two valid points, though a program with a decimal comma meant one.
/// It shows in a list of whole numbers that has both commas and spaces inside its points.
class DecimalCommaCheck {
 public:
  void add(double number, bool beforeTightComma) {
    hasFraction_ = hasFraction_ || number != std::floor(number);
    if (++count_ % 3 != 0) (beforeTightComma ? hasComma_ : hasSpace_) = true;
  }

  void finish() const {
    if (!hasComma_ || !hasSpace_ || hasFraction_) return;
    throw BadContent("its points seem to have decimal commas", "write numbers like -1234.5");
  }

 private:
  std::uint64_t count_ = 0;
  bool hasFraction_ = false;
  bool hasComma_ = false;
  bool hasSpace_ = false;
};

class Parser {
 public:
  Parser(const std::filesystem::path& file, const Decoder& decoder, Graph& graph)
      : file_(file), graph_(graph), lexer_(file, decoder) {}

  const Node& parse() {
    try {
      checkHeader(lexer_.header());
      Field children{.name = "children"};
      while (!lexer_.atEnd()) parseStatement(std::string(lexer_.takeWord()), children, 1);
      return graph_.nodes.emplace_back(
          Node{.type = "group", .fields = {std::move(children)}, .file = &file_, .line = 1});
    } catch (const BadContent& problem) {
      problem.throwAt(file_, fmt::format("line {}", lexer_.line()));
    }
  }

 private:
  static void checkHeader(const std::string& line) {
    if (line.empty()) throw BadContent("it is empty");
    std::string squeezed = lowerCase(line);
    std::erase_if(squeezed, isSpace);
    if (squeezed.starts_with("#vrmlv2") || squeezed.starts_with("#vrml97")) return;
    throw BadContent(fmt::format("it begins with {}, not \"#VRML V2.0\"", quotedText(line)),
                     "export it as VRML 2 (VRML97)");
  }

  /// Takes a prototype or a route, which may stand wherever a node or a field may. False for any other word.
  bool parseDeclaration(std::string_view word, int depth) {
    if (isKeyword(word, "proto")) {
      parsePrototype(depth + 1);
    } else if (isKeyword(word, "externproto")) {
      lexer_.takeWord();
      parseInterface(false, depth + 1);
      parseField("url", depth + 1);
    } else if (isKeyword(word, "route")) {
      for (int i = 0; i < 3; ++i) lexer_.takeWord();
    } else {
      return false;
    }
    return true;
  }

  /// Adds the node that begins with `word`, if it is one, to `field`.
  void parseStatement(const std::string& word, Field& field, int depth) {
    checkNesting(depth);
    if (isKeyword(word, "null") || parseDeclaration(word, depth)) return;
    if (isKeyword(word, "use")) {
      const std::string name(lexer_.takeName());
      const auto found = named_.find(name);
      if (found == named_.end())
        throw BadContent(fmt::format("it uses {}, which is not defined before", quotedText(name)));
      // A script may refer to a node that it lies in. To leave that out keeps the graph free of loops.
      if (found->second != nullptr) field.nodes.push_back(found->second);
    } else if (isKeyword(word, "def")) {
      const std::string name(lexer_.takeNewName());
      named_[name] = nullptr;
      Node& node = parseNode(std::string(lexer_.takeWord()), depth);
      node.name = name;
      field.nodes.push_back(named_[name] = &node);
    } else {
      field.nodes.push_back(&parseNode(word, depth));
    }
  }

  Node& parseNode(const std::string& type, int depth) {
    Node node{.type = lowerCase(type), .file = &file_, .line = lexer_.line()};
    lexer_.expect('{');
    while (!lexer_.accept('}')) {
      if (lexer_.atNumber()) throw BadContent("a number is where the name of a field should be");
      const std::string word = lowerCase(lexer_.takeWord());
      // Unknown fields are passed over, so a mangled one would be lost without a word.
      if (!isAscii(word) && !prototypes_.contains(type))
        throw BadContent(quotedText(word) + " is not the name of a field");
      if (node.type == "script" && isMember(word)) {
        parseMember(word, true, node, depth);
      } else if (node.type == "coordinate" && word == "point" && lexer_.peek() == '[') {
        node.fields.push_back(parsePoints());
      } else if (!parseDeclaration(word, depth)) {
        node.fields.push_back(parseField(word, depth));
      }
    }
    node.fields.shrink_to_fit();
    node.takesArguments = takesArguments(node);
    const auto prototype = prototypes_.find(type);
    if (prototype == prototypes_.end()) return graph_.nodes.emplace_back(std::move(node));
    return graph_.nodes.emplace_back(
        Instantiation(graph_, prototype->second, node, copyCount_).fill(*prototype->second.body, 1));
  }

  Field parseField(const std::string& name, int depth) {
    Field field{.name = name, .firstNumber = graph_.numbers.size()};
    if (lexer_.accept('[')) {
      while (!lexer_.accept(']')) parseValue(field, depth);
    } else {
      parseValue(field, depth);
      while (lexer_.atNumber()) parseValue(field, depth);
    }
    return field;
  }

  Field parsePoints() {
    Field field{.name = "point", .firstNumber = graph_.numbers.size()};
    DecimalCommaCheck check;
    lexer_.expect('[');
    while (!lexer_.accept(']')) {
      const double number = lexer_.takeNumber();
      addNumber(field, number);
      check.add(number, lexer_.atTightComma());
    }
    check.finish();
    return field;
  }

  void parseValue(Field& field, int depth) {
    if (lexer_.atNumber()) return addNumber(field, lexer_.takeNumber());
    if (lexer_.peek() == '"') return field.strings.push_back(lexer_.takeString());
    const std::string word(lexer_.takeWord());
    if (isKeyword(word, "true") || isKeyword(word, "false")) return addNumber(field, isKeyword(word, "true") ? 1 : 0);
    if (field.numberCount > 0) throw BadContent(quotedText(word) + " is not a number");
    if (isKeyword(word, "is")) {
      field.argument = lowerCase(lexer_.takeWord());
    } else {
      parseStatement(word, field, depth + 1);
    }
  }

  void addNumber(Field& field, double number) {
    if (!field.nodes.empty()) throw BadContent("a number is where a node should be");
    graph_.numbers.append(number);
    ++field.numberCount;
  }

  static bool isMember(std::string_view word) {
    return word == "field" || word == "exposedfield" || word == "eventin" || word == "eventout";
  }

  /// One line of a prototype's or a script's interface, after its first word.
  void parseMember(std::string_view kind, bool hasValue, Node& node, int depth) {
    lexer_.takeWord();
    const std::string name = lowerCase(lexer_.takeWord());
    const bool isEvent = kind.starts_with("event");
    if (hasValue && (!isEvent || lexer_.peek() == 'I')) node.fields.push_back(parseField(name, depth));
  }

  Node parseInterface(bool hasValues, int depth) {
    Node defaults;
    lexer_.expect('[');
    while (!lexer_.accept(']')) {
      const std::string kind = lowerCase(lexer_.takeWord());
      if (!isMember(kind)) throw BadContent(quotedText(kind) + " is where a field or an event should be");
      parseMember(kind, hasValues, defaults, depth);
    }
    return defaults;
  }

  void parsePrototype(int depth) {
    checkNesting(depth);
    const std::string name(lexer_.takeWord());
    Prototype prototype{.defaults = parseInterface(true, depth)};
    // A prototype has names of its own, and only its first node is drawn.
    auto outerNames = std::exchange(named_, {});
    Field body;
    lexer_.expect('{');
    while (!lexer_.accept('}')) parseStatement(std::string(lexer_.takeWord()), body, depth);
    named_ = std::move(outerNames);
    if (body.nodes.empty()) throw BadContent(fmt::format("the prototype {} has no node", quotedText(name)));
    prototype.body = body.nodes.front();
    prototypes_[name] = std::move(prototype);
  }

  const std::filesystem::path& file_;
  Graph& graph_;
  Lexer lexer_;
  /// Null for a node that is still being read.
  std::map<std::string, const Node*> named_;
  std::map<std::string, Prototype> prototypes_;
  std::size_t copyCount_ = 0;
};

}  // namespace

const Node& parseFile(const std::filesystem::path& file, const Decoder& decoder, Graph& graph) {
  return Parser(file, decoder, graph).parse();
}

}  // namespace gangway::packing::vrml
