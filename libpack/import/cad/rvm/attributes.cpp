#include "libpack/import/cad/rvm/attributes.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>

#include "libbase/file_error.h"
#include "libpack/import/cad/part21/ascii.h"
#include "libpack/import/text/file_search.h"

namespace gangway::packing {
namespace {

constexpr std::string_view kSignature = "CADC_Attributes_File";
constexpr std::string_view kHeaderElement = "Header Information";

/// Removes and returns what comes before the first `separator`, or all of it.
std::string_view takeUntil(std::string_view& text, std::string_view separator) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(taken.size() + separator.size(), text.size()));
  return taken;
}

std::string_view takeLine(std::string_view& text) {
  const std::string_view line(text.begin(), std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return withoutBlankEnds(line);
}

/// What follows `word` and a blank, if the line begins so.
std::optional<std::string_view> after(std::string_view word, std::string_view line) {
  if (!sameLetters(line.substr(0, word.size()), word)) return std::nullopt;
  line.remove_prefix(word.size());
  if (!line.empty() && line.front() != ' ' && line.front() != '\t') return std::nullopt;
  return withoutBlankEnds(line);
}

std::string keyOf(std::string_view name, std::string_view parent) {
  return fmt::format("{}\n{}", withoutBlankEnds(parent), withoutBlankEnds(name));
}

bool hasSignature(std::string_view text) {
  constexpr std::size_t kSearchedBytes = 1024;
  return asciiUpper(text.substr(0, kSearchedBytes)).find(asciiUpper(kSignature)) != std::string::npos;
}

}  // namespace

RvmAttributes::RvmAttributes(const ReadContext& context) : log_(context.log) {
  for (const char* extension : {".att", ".txt"}) {
    const std::filesystem::path path =
        findInAnyCase(context.file.parent_path(), context.file.stem().string() + extension, context.decoder);
    if (path.empty()) continue;
    fileName_ = context.decoder.aside().decode(path.filename().native());
    try {
      file_.emplace(path);
    } catch (const FileError&) {
      noteFlaw("cannot be read");
      continue;
    }
    const std::string_view text = file_->decode(context.decoder);
    index(text);
    if (!elements_.empty()) return;
    // Any text may have the name of a model, but only an attribute file has its signature or ends in .att.
    const bool isCut = hasSignature(text) || (text.empty() && extension == std::string_view(".att"));
    isCut ? noteFlaw("is cut short before its first element") : warn("holds no RVM attributes, and was not used");
  }
}

void RvmAttributes::readSyntax(std::string_view firstLine) {
  while (!firstLine.empty()) {
    std::string_view setting = takeUntil(firstLine, ",");
    const std::string_view key = withoutBlankEnds(takeUntil(setting, ":"));
    const std::string_view value = withoutBlankEnds(setting);
    if (value.empty()) continue;
    if (sameLetters(key, "start")) syntax_.start = value;
    if (sameLetters(key, "end")) syntax_.end = value;
    if (sameLetters(key, "name_end")) syntax_.assign = value;
    if (sameLetters(key, "sep")) syntax_.separator = value;
  }
}

void RvmAttributes::index(std::string_view text) {
  std::vector<std::pair<std::size_t, std::string_view>> open;
  bool inPassage = false;
  std::string_view firstOddLine;
  while (!text.empty()) {
    const std::string_view line = takeLine(text);
    if (line.empty()) continue;
    const bool assigns = line.find(syntax_.assign) != std::string_view::npos;
    const auto name = assigns ? std::nullopt : after(syntax_.start, line);
    if (elements_.empty() && hasSignature(line)) {
      readSyntax(line);
    } else if (name) {
      waiting_[keyOf(*name, "")].push_back(elements_.size());
      if (!open.empty()) waiting_[keyOf(*name, open.back().second)].push_back(elements_.size());
      open.emplace_back(elements_.size(), *name);
      elements_.emplace_back();
    } else if (!open.empty() && assigns) {
      std::vector<std::string_view>& passages = elements_[open.back().first];
      if (!inPassage) passages.push_back(line);
      passages.back() = {passages.back().begin(), line.end()};
    } else if (!open.empty() && after(syntax_.end, line)) {
      open.pop_back();
    } else if (!open.empty() && firstOddLine.empty()) {
      firstOddLine = line;
    }
    inPassage = assigns;
  }
  for (auto& [key, indices] : waiting_) std::ranges::reverse(indices);
  taken_.resize(elements_.size());
  if (!firstOddLine.empty()) {
    constexpr std::size_t kQuotedBytes = 80;
    warn(
        fmt::format("has lines that are not understood, so properties may be missing or misplaced; the first is \"{}\"",
                    utf8::replace_invalid(firstOddLine.substr(0, kQuotedBytes))));
  }
  if (!open.empty()) {
    noteFlaw(fmt::format("is cut short inside {}", open.back().second));
    // The groups that it no longer describes would inherit these, and a beam would have the type of its site.
    for (const auto& [element, name] : open) {
      if (element + 1 < elements_.size()) elements_[element].clear();
    }
  } else if (elements_.size() == 1 && waiting_.contains(keyOf(kHeaderElement, ""))) {
    noteFlaw("is cut short after its header");
  }
}

void RvmAttributes::addAttributes(std::string_view line, Properties& properties) const {
  while (!line.empty()) {
    std::string_view attribute = takeUntil(line, syntax_.separator);
    const std::string_view key = withoutBlankEnds(takeUntil(attribute, syntax_.assign));
    std::string_view value = withoutBlankEnds(attribute);
    if (value.size() >= 2 && value.starts_with('\'') && value.ends_with('\''))
      value = value.substr(1, value.size() - 2);
    if (!key.empty()) properties[std::string(key)] = value;
  }
}

Properties RvmAttributes::take(const std::string& name, const std::string& parent) {
  Properties properties;
  for (const std::string& key : {keyOf(name, parent), keyOf(name, "")}) {
    const auto found = waiting_.find(key);
    if (found == waiting_.end()) continue;
    std::vector<std::size_t>& indices = found->second;
    while (!indices.empty() && taken_[indices.back()]) indices.pop_back();
    if (indices.empty()) continue;
    taken_[indices.back()] = true;
    for (std::string_view passage : elements_[indices.back()]) {
      while (!passage.empty()) addAttributes(takeLine(passage), properties);
    }
    break;
  }
  return properties;
}

void RvmAttributes::warnIfUnused() const {
  if (!taken_.empty() && std::ranges::find(taken_, true) == taken_.end()) warn("describes none of this file's groups");
}

void RvmAttributes::noteFlaw(const std::string& fault) const {
  log_.flaws.push_back(
      {fileName_, fmt::format("the attribute file {} {}, so parts lack their properties and ids", fileName_, fault)});
}

void RvmAttributes::warn(const std::string& fault) const {
  log_.warnings.push_back(fmt::format("{} {}", fileName_, fault));
}

}  // namespace gangway::packing
