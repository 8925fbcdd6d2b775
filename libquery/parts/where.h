#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

#include "libbase/text/amount.h"
#include "libquery/parts/part_index.h"

namespace gangway::query {

/// The message has the cause, and the query with the place of its fault marked.
class QueryError : public std::runtime_error {
 public:
  QueryError(std::string_view query, std::size_t atByte, const std::string& cause);
};

/// The parts of a saved set, or nothing if there is none of that name.
using SetFinder = std::function<std::optional<PartSet>(const std::string& name)>;

/// A QUERY, as docs/queries.md describes it.
class Where {
 public:
  /// Throws QueryError.
  explicit Where(std::string text);

  [[nodiscard]] const std::string& text() const { return text_; }

  /// It has `not` or `!=`, so it finds more parts if a term finds fewer.
  [[nodiscard]] bool negates() const;

  /// Adds the terms that match no part to `unmatched`. Throws QueryError, FileError or Cancelled.
  [[nodiscard]] PartSet find(const PartIndex& index, const SetFinder& sets = {},
                             std::vector<std::string>* unmatched = nullptr, const std::stop_token& stop = {}) const;

 private:
  struct Step {
    enum class Kind : std::uint8_t { kGlob, kSet, kComparison, kNot, kAnd, kOr };

    Kind kind = Kind::kGlob;
    /// A GLOB, a set's name, or what is compared.
    std::string text;
    std::size_t atByte = 0;
    /// Which outcomes of a comparison pass.
    bool less = false;
    bool equal = false;
    Amount amount;
    bool quoted = false;
  };
  class Parser;

  [[nodiscard]] PartSet compared(const PartIndex& index, const Step& step, const std::stop_token& stop) const;

  std::string text_;
  /// Each operator follows its operands.
  std::vector<Step> steps_;
};

/// Finds the sets of a views file, which is read when one is first asked for. `index` must outlive it.
[[nodiscard]] SetFinder savedSetsIn(const std::filesystem::path& viewsFile, const PartIndex& index);

}  // namespace gangway::query
