#include "libquery/narrow/withhold.h"

#include <fmt/core.h>

#include <algorithm>

#include "formats/store/part_table.h"
#include "libquery/narrow/mentions.h"

namespace gangway::query {
namespace {

/// Shorter ones, such as "A", "no" or "100", are in any sentence, and tell nothing.
constexpr std::size_t kShortestName = 2;
constexpr std::size_t kShortestProperty = 4;

constexpr const char* kWithheld = "(withheld)";

void forEachWordIn(const PartIndex& index, const std::function<void(std::string_view)>& visit) {
  for (std::size_t source = 0; source < index.sources().size(); ++source) {
    const std::filesystem::path name = index.nameOf(index.sources()[source]);
    visit(name.native());
    visit(name.filename().native());
    index.forEachEntry(source, {}, [&](const TreeEntry& entry, std::optional<Item> /*row*/) {
      if (entry.name.size() >= kShortestName) visit(entry.name);
      for (const auto& [key, value] : entry.properties) {
        if (key.size() >= kShortestProperty) visit(key);
        if (value.size() >= kShortestProperty) visit(value);
      }
    });
  }
}

void forEachWordIn(const std::string& name, const JoinedTable& table,
                   const std::function<void(std::string_view)>& visit) {
  for (const std::string& column : table.columns) visit(fmt::format("{}.{}", name, column));
  for (const auto& [key, values] : table.rows) std::ranges::for_each(values, visit);
}

/// Each text that people have written, and what would stand in its place.
class Texts {
 public:
  explicit Texts(ReviewFiles& files) {
    for (SavedView& view : files.views.views) addView(view, files.views);
    for (SavedSet& set : files.views.sets)
      add(set.name, freeName("Set", [&](const std::string& name) { return files.views.findSet(name) != nullptr; }));
    for (Clash& clash : files.clashes ? std::span(files.clashes->clashes) : std::span<Clash>()) {
      const auto test = tests_.try_emplace(clash.test, fmt::format("Test {}", tests_.size() + 1)).first;
      // A test without a name is called by its queries, whose GLOBs may have pieces of any name.
      if (clash.test.find_first_of("*?[=<>") != std::string::npos) clash.test = test->second;
      add(clash.test, test->second);
      add(clash.storey, "");
      for (std::string* text : {&clash.cause, &clash.assigned}) add(*text);
      for (ClashComment& comment : clash.comments) add(comment.text);
    }
  }

  /// Each once.
  [[nodiscard]] std::vector<std::string> all() const {
    std::vector<std::string> texts;
    for (const auto& [text, places] : places_) texts.push_back(text);
    return texts;
  }

  /// Takes a flag for each of `all`.
  void replace(const std::vector<bool>& flags) const {
    auto flag = flags.begin();
    for (const auto& [text, places] : places_) {
      if (!*flag++) continue;
      for (const auto& [place, standIn] : places) *place = standIn;
    }
  }

 private:
  void add(std::string& text, const std::string& standIn = kWithheld) {
    if (!text.empty()) places_[text].emplace_back(&text, standIn);
  }

  std::string freeName(const char* noun, const std::function<bool(const std::string&)>& isTaken) {
    while (true) {
      if (std::string name = fmt::format("{} {}", noun, ++numbers_[noun]); !isTaken(name)) return name;
    }
  }

  void addView(SavedView& view, const ViewsFile& views) {
    add(view.name, freeName("View", [&](const std::string& name) { return views.findView(name) != nullptr; }));
    add(view.note);
    add(view.folder, "");
    add(view.scheme.property, "");
    for (Annotation& annotation : view.markup) add(annotation.text);
    if (!view.issue) return;
    add(view.issue->assignee);
    for (std::string& label : view.issue->labels) add(label);
    for (Comment& comment : view.issue->comments) add(comment.text);
  }

  std::map<std::string, std::vector<std::pair<std::string*, std::string>>> places_;
  std::map<std::string, std::string> tests_;
  std::map<std::string, std::size_t> numbers_;
};

}  // namespace

void withholdMentions(Narrowed& narrowed, const PartIndex& whole, const PartIndex& subset) {
  ReviewFiles& files = narrowed.files;
  const Texts texts(files);
  const std::vector<std::string> all = texts.all();
  if (all.empty()) return;
  Mentions mentions(all);
  forEachWordIn(whole, [&](std::string_view words) { mentions.suspect(words); });
  const auto clear = [&](std::string_view words) { mentions.clear(words); };
  forEachWordIn(subset, clear);
  for (const auto& [name, table] : files.tables) forEachWordIn(name, table, clear);

  const SavedView* start = files.views.findView(narrowed.start);
  const std::vector<bool> found = mentions.found();
  texts.replace(found);
  narrowed.withheldTexts = std::ranges::count(found, true);
  if (start != nullptr) narrowed.start = start->name;
  for (SavedView& view : files.views.views) {
    if (view.scheme.by == ColourScheme::By::kProperty && view.scheme.property.empty()) view.scheme = {};
  }
}

}  // namespace gangway::query
