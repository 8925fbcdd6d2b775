#include "libquery/parts/where.h"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "libbase/file_error.h"
#include "libbase/text/ascii.h"
#include "libbase/text/glob.h"
#include "libquery/parts/inheritance.h"
#include "libquery/parts/measures.h"
#include "libquery/parts/part_refs.h"
#include "libquery/parts/property_units.h"
#include "libquery/parts/search.h"

namespace gangway::query {
namespace {

bool hasCommaInNumber(std::string text) {
  const bool hasComma = std::erase(text, ',') > 0;
  std::erase(text, '.');
  return hasComma && amountOf(text).has_value();
}

}  // namespace

QueryError::QueryError(std::string_view query, std::size_t atByte, const std::string& cause)
    : std::runtime_error(fmt::format("{}: {}<here>{}", cause, query.substr(0, atByte), query.substr(atByte))) {}

class Where::Parser {
 public:
  Parser(std::string_view text, std::vector<Step>& steps) : text_(text), steps_(steps) {}

  void run() {
    either(0);
    if (at_ == text_.size()) return;
    fail(text_[at_] == ')' ? "this bracket closes nothing"
                           : "expected `and` or `or`; put a name that has spaces or brackets in double quotes");
  }

 private:
  static constexpr int kDeepest = 100;
  static constexpr std::string_view kSpace = " \t\r\n";
  static constexpr std::string_view kEndsWord = " \t\r\n()<>";

  [[noreturn]] void fail(const std::string& cause) const { throw QueryError(text_, at_, cause); }
  void skipSpace() { at_ = std::min(text_.find_first_not_of(kSpace, at_), text_.size()); }

  bool takeSign(std::string_view sign) {
    skipSpace();
    if (!text_.substr(at_).starts_with(sign)) return false;
    at_ += sign.size();
    return true;
  }

  bool takeKeyword(std::string_view keyword) {
    skipSpace();
    if (!sameLetters(text_.substr(at_, text_.find_first_of(kEndsWord, at_) - at_), keyword)) return false;
    at_ += keyword.size();
    return true;
  }

  void either(int depth) {
    both(depth);
    while (takeKeyword("or")) {
      both(depth);
      steps_.push_back({Step::Kind::kOr});
    }
  }

  void both(int depth) {
    operand(depth);
    while (takeKeyword("and")) {
      operand(depth);
      steps_.push_back({Step::Kind::kAnd});
    }
  }

  void operand(int depth) {
    if (depth > kDeepest) fail(fmt::format("it is nested more than {} deep", kDeepest));
    if (takeKeyword("not")) {
      operand(depth + 1);
      steps_.push_back({Step::Kind::kNot});
    } else if (takeSign("(")) {
      either(depth + 1);
      if (!takeSign(")")) fail("expected `and`, `or` or a closing bracket");
    } else {
      term();
    }
  }

  /// Quotes may open anywhere in a word, and within them two stand for one. It ends before `=` or `!=`.
  std::string word(bool endsAtEquals) {
    skipSpace();
    const std::size_t start = at_;
    const bool isKeyword = takeKeyword("and") || takeKeyword("or");
    at_ = start;
    std::string letters;
    while (!isKeyword && at_ < text_.size() && kEndsWord.find(text_[at_]) == std::string_view::npos) {
      if (endsAtEquals && (text_[at_] == '=' || text_.substr(at_).starts_with("!="))) break;
      if (text_[at_] != '"') {
        letters += text_[at_++];
        continue;
      }
      const std::size_t end = text_.find('"', at_ + 1);
      if (end == std::string_view::npos) fail("this quote is never closed; within quotes, write \"\" for one");
      letters += text_.substr(at_ + 1, end - at_ - 1);
      at_ = end + 1;
      if (text_.substr(at_).starts_with('"')) letters += '"';
    }
    if (at_ == start) fail("expected a name or a value");
    return letters;
  }

  void term() {
    constexpr std::string_view kSet = "set:";
    Step step{.atByte = at_, .quoted = text_.substr(at_).starts_with('"')};
    bool negated = false;
    if (sameLetters(text_.substr(at_, kSet.size()), kSet)) {
      at_ += kSet.size();
      step.kind = Step::Kind::kSet;
      step.text = word(false);
    } else {
      step.text = word(true);
      negated = takeSign("!=");
      step.less = !negated && takeSign("<");
      if (step.less || (!negated && takeSign(">"))) {
        comparison(step);
      } else if (negated || takeSign("=")) {
        step.text += "=" + word(false);
      }
    }
    steps_.push_back(std::move(step));
    if (negated) steps_.push_back({Step::Kind::kNot});
  }

  void comparison(Step& step) {
    step.kind = Step::Kind::kComparison;
    step.equal = takeSign("=");
    const std::size_t start = at_;
    const std::string number = word(false);
    std::optional<Amount> amount = amountOf(number);
    // The unit may stand apart.
    skipSpace();
    const std::string_view next = text_.substr(at_, text_.find_first_of(kEndsWord, at_) - at_);
    if (const std::optional<Amount> whole = amountOf(fmt::format("{} {}", number, next)); whole && whole->power > 0) {
      amount = whole;
      at_ += next.size();
    }
    if (!amount) throw QueryError(text_, start, "expected a number, such as 12, 300mm or 2.5m2");
    const Measure* measure = step.quoted ? nullptr : measureNamed(step.text);
    if (measure != nullptr && measure->needs != Measure::Needs::kPartTable) {
      throw QueryError(
          text_, step.atByte,
          fmt::format("{0} is only a column of tables; for a property of that name, write \"{0}\"", measure->name));
    }
    if (measure != nullptr && measure->power != amount->power && amount->value != 0) {
      constexpr std::array kExamples{"100", "3m", "2m2"};
      throw QueryError(text_, start,
                       fmt::format("{} takes a number such as {}", measure->name, kExamples.at(measure->power)));
    }
    step.amount = *amount;
  }

  std::string_view text_;
  std::vector<Step>& steps_;
  std::size_t at_ = 0;
};

Where::Where(std::string text) : text_(std::move(text)) { Parser(text_, steps_).run(); }

PartSet Where::compared(const PartIndex& index, const Step& step, const std::stop_token& stop) const {
  const auto passes = [&](double value) {
    // 300mm and 0.3m are not the same double.
    const bool same = std::abs(value - step.amount.value) <= 1e-12 * std::abs(value);
    return same ? step.equal : (value < step.amount.value) == step.less;
  };
  std::optional<double> soleUnit;
  const auto propertyPasses = [&](const std::string& key, const std::string& value, std::optional<Amount> unit) {
    std::optional<Amount> own = amountOf(value);
    if (!own && hasCommaInNumber(value)) {
      throw QueryError(
          text_, step.atByte,
          fmt::format(
              "{} has values such as '{}', whose comma may mark decimals or thousands; export them with a point alone",
              key, value));
    }
    if (!own) return false;
    if (unit && own->power == 0 && step.amount.power > 0) own = {own->value * unit->value, unit->power};
    // A bare number is in the sources' unit, if they agree on one.
    if (unit && step.amount.power == 0 && step.amount.value != 0 &&
        std::exchange(soleUnit, unit->value).value_or(unit->value) != unit->value) {
      throw QueryError(text_, step.atByte,
                       fmt::format("{} is in several units, so compare it with a number that has a unit", key));
    }
    if ((own->power == 0) != (step.amount.power == 0) && own->value != 0 && step.amount.value != 0) {
      throw QueryError(text_, step.atByte,
                       fmt::format("{} has values such as '{}', so compare it with a number that has {} unit", key,
                                   value, own->power == 0 ? "no" : "a"));
    }
    return (own->power == step.amount.power || own->power == 0 || step.amount.power == 0) && passes(own->value);
  };
  PartSet parts;
  if (const Measure* measure = step.quoted ? nullptr : measureNamed(step.text)) {
    for (std::size_t source = 0; source < index.sources().size(); ++source) {
      index.forEachEntry(source, stop, [&](const TreeEntry& entry, std::optional<Item> row) {
        Bulk bulk;
        bulk.add(entry);
        if (row && index.isPart(*row) && passes(measure->of(bulk))) parts.add(*row);
      });
    }
    return parts;
  }
  const Glob keys(step.text);
  using Passing = std::vector<std::string>;
  for (std::size_t source = 0; source < index.sources().size(); ++source) {
    const SourceRecord& record = index.store().manifest().sources[source];
    handDown<Passing>(index, source, stop, [&](const TreeEntry& entry, std::optional<Item> row, Passing& passing) {
      std::erase_if(passing, [&](const std::string& key) { return entry.properties.contains(key); });
      for (const auto& [key, value] : entry.properties) {
        if (keys.matches(key) && propertyPasses(key, value, unitOf(key, entry.properties, record)))
          passing.push_back(key);
      }
      if (row && index.isPart(*row) && !passing.empty()) parts.add(*row);
    });
  }
  return parts;
}

bool Where::negates() const { return std::ranges::count(steps_, Step::Kind::kNot, &Step::kind) > 0; }

PartSet Where::find(const PartIndex& index, const SetFinder& sets, std::vector<std::string>* unmatched,
                    const std::stop_token& stop) const {
  std::vector<PartSet> stack;
  for (const Step& step : steps_) {
    switch (step.kind) {
      case Step::Kind::kGlob:
        stack.push_back(matching(index, step.text, stop));
        // E3D starts every tag with a slash, which people leave out.
        if (!step.text.starts_with('*') && step.text.find('=') == std::string::npos)
          stack.back() |= matching(index, "/" + step.text, stop);
        if (stack.back().empty() && unmatched != nullptr) unmatched->push_back(step.text);
        break;
      case Step::Kind::kSet: {
        std::optional<PartSet> found = sets ? sets(step.text) : std::nullopt;
        if (!found) throw QueryError(text_, step.atByte, "there is no such set");
        stack.push_back(std::move(*found));
        if (stack.back().empty() && unmatched != nullptr) unmatched->push_back("set:" + step.text);
        break;
      }
      case Step::Kind::kComparison:
        stack.push_back(compared(index, step, stop));
        break;
      case Step::Kind::kNot:
        stack.back() = index.all() - stack.back();
        break;
      case Step::Kind::kAnd:
      case Step::Kind::kOr: {
        const PartSet last = std::move(stack.back());
        stack.pop_back();
        stack.back() = step.kind == Step::Kind::kAnd ? stack.back() & last : stack.back() | last;
      }
    }
  }
  return stack.back();
}

SetFinder savedSetsIn(const std::filesystem::path& viewsFile, const PartIndex& index) {
  return [viewsFile, &index, views = std::optional<ViewsFile>()](const std::string& name) mutable {
    if (!views) views = readViews(viewsFile);
    const SavedSet* found = views->findSet(name);
    if (found == nullptr) return std::optional<PartSet>();
    if (found->query) {
      const SearchResult result = search(index, *found->query);
      if (!result.fault.empty())
        throw FileError(viewsFile, fmt::format("in the set '{}', {}", name, result.fault), "mend it");
      return std::optional(result.parts);
    }
    SavedSet set = *found;
    return std::optional(RefFinder(index, refsIn(set)).partsOf(set.parts));
  };
}

}  // namespace gangway::query
