#include "libquery/narrow/mentions.h"

#include <algorithm>
#include <cctype>

#include "libbase/text/folding.h"

namespace gangway::query {
namespace {

/// Only this much of a secret is looked for, so that a long text which repeats itself is still quick to sort.
constexpr std::size_t kMostSecretBytes = 200;

/// Only ASCII's letters and digits bind, since many scripts put no spaces between words.
bool binds(char letter) { return std::isalnum(static_cast<unsigned char>(letter)) != 0; }

bool partsWords(std::string_view text, std::size_t at) {
  return at == 0 || at == text.size() || !binds(text[at - 1]) || !binds(text[at]);
}

}  // namespace

Mentions::Mentions(const std::vector<std::string>& texts) {
  texts_.reserve(texts.size());
  for (const std::string& given : texts) {
    const std::string_view text = texts_.emplace_back(folded(given));
    for (std::size_t at = 0; at < text.size(); ++at) {
      if (text[at] != ' ' && partsWords(text, at))
        tails_.push_back({text.substr(at, kMostSecretBytes), texts_.size() - 1});
    }
  }
  std::ranges::sort(tails_, {}, &Tail::words);
}

Mentions::Verdict* Mentions::verdictOn(std::string_view words) {
  // People leave out the slash of an E3D tag.
  words.remove_prefix(std::min(words.find_first_not_of("/ "), words.size()));
  words.remove_suffix(words.size() - (words.find_last_not_of(' ') + 1));
  fold(words, folded_);
  folded_.resize(std::min(folded_.size(), kMostSecretBytes));
  auto tail = std::ranges::lower_bound(tails_, std::string_view(folded_), {}, &Tail::words);
  if (folded_.empty() || tail == tails_.end() || !tail->words.starts_with(folded_)) return nullptr;
  const auto [verdict, isNew] = verdicts_.try_emplace(folded_);
  for (; isNew && tail != tails_.end() && tail->words.starts_with(folded_); ++tail) {
    if (partsWords(tail->words, folded_.size())) verdict->second.texts.push_back(tail->text);
  }
  return &verdict->second;
}

void Mentions::suspect(std::string_view words) { verdictOn(words); }

void Mentions::clear(std::string_view words) {
  if (Verdict* verdict = verdictOn(words)) verdict->cleared = true;
}

std::vector<bool> Mentions::found() const {
  std::vector<bool> found(texts_.size());
  for (const auto& [words, verdict] : verdicts_) {
    for (const std::size_t text : verdict.texts) found[text] = found[text] || !verdict.cleared;
  }
  return found;
}

}  // namespace gangway::query
