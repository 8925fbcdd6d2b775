#include "formats/documents/views_history.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "libbase/stamps.h"
#include "libbase/wording.h"

namespace gangway::inline formats {
namespace {

constexpr std::size_t kMostSteps = 100;
/// The whole file is read at every save, so very large views are forgotten sooner. The last step always stays.
constexpr std::size_t kMostRefs = 200000;

std::uint64_t nextStep(const ViewsFile& views) { return views.history.empty() ? 1 : views.history.back().step + 1; }

template <class Named>
void keepLosses(std::vector<Named> before, const std::vector<Named>& after, Former stamp,
                std::vector<Former>& history) {
  std::map<std::string, const Named*> newcomers;
  for (const Named& now : after) newcomers[now.name] = &now;
  std::vector<const Named*> successors;
  for (const Named& old : before) {
    const auto found = newcomers.extract(old.name);
    successors.push_back(found ? found.mapped() : nullptr);
  }
  const auto wasRenamed = [&](Named old) {
    return std::ranges::any_of(newcomers, [&](const auto& newcomer) {
      old.name = newcomer.first;
      return old == *newcomer.second;
    });
  };
  for (stamp.place = 0; stamp.place < before.size(); ++stamp.place) {
    Named& old = before[stamp.place];
    const Named* successor = successors[stamp.place];
    if (successor != nullptr ? *successor == old : wasRenamed(old)) continue;
    stamp.fate = successor != nullptr ? Former::Fate::kReplaced : Former::Fate::kDeleted;
    history.emplace_back(stamp).what = std::move(old);
  }
}

void forgetOldest(std::vector<Former>& history) {
  std::size_t steps = 0;
  std::size_t refs = 0;
  for (std::size_t i = history.size(); i-- > 0;) {
    const bool begins = i + 1 == history.size() || history[i].step != history[i + 1].step;
    if (begins && (++steps > kMostSteps || refs > kMostRefs)) {
      history.erase(history.begin(), history.begin() + static_cast<std::ptrdiff_t>(i + 1));
      return;
    }
    refs += std::visit([](auto& what) { return refsIn(what).size(); }, history[i].what);
  }
}

/// Returns the namesake whose place it takes.
template <class Named>
std::optional<Named> putBack(std::vector<Named>& list, const Named& old, std::size_t place) {
  const auto namesake = std::ranges::find(list, old.name, &Named::name);
  if (namesake != list.end()) return std::exchange(*namesake, old);
  list.insert(list.begin() + static_cast<std::ptrdiff_t>(std::min(place, list.size())), old);
  return std::nullopt;
}

template <class Wanted>
std::vector<Former> bringBackIf(ViewsFile& views, const Wanted& wanted) {
  Former stamp{.fate = Former::Fate::kUndone, .step = nextStep(views), .when = timeNow()};
  std::vector<Former> back;
  std::ranges::copy_if(views.history, std::back_inserter(back), wanted);
  std::erase_if(views.history, wanted);
  for (const Former& former : back) {
    stamp.place = former.place;
    const auto keep = [&](auto displaced) {
      if (displaced) views.history.emplace_back(stamp).what = std::move(*displaced);
    };
    if (const auto* view = std::get_if<SavedView>(&former.what)) keep(putBack(views.views, *view, former.place));
    if (const auto* set = std::get_if<SavedSet>(&former.what)) keep(putBack(views.sets, *set, former.place));
  }
  return back;
}

}  // namespace

void keepFormer(ViewsFile before, ViewsFile& after) {
  const Former stamp{.step = nextStep(before), .when = timeNow()};
  after.history = std::move(before.history);
  const std::size_t known = after.history.size();
  keepLosses(std::move(before.views), after.views, stamp, after.history);
  keepLosses(std::move(before.sets), after.sets, stamp, after.history);
  if (after.history.size() > known) forgetOldest(after.history);
}

std::uint64_t lastStep(const ViewsFile& views) {
  const auto last = std::find_if(views.history.rbegin(), views.history.rend(),
                                 [](const Former& former) { return former.fate != Former::Fate::kUndone; });
  return last == views.history.rend() ? 0 : last->step;
}

std::vector<Former> undoStep(ViewsFile& views, std::uint64_t step) {
  return bringBackIf(views, [&](const Former& former) { return former.step == step; });
}

std::vector<Former> bringBack(ViewsFile& views, const std::string& name, std::optional<std::uint64_t> step) {
  for (auto former = views.history.rbegin(); !step && former != views.history.rend(); ++former) {
    if (former->name() == name) step = former->step;
  }
  return bringBackIf(views, [&](const Former& former) { return former.step == step && former.name() == name; });
}

std::string describeBack(const std::vector<Former>& back) {
  if (back.empty()) return "There was nothing to bring back";
  const std::string first = fmt::format("Brought back the {} '{}'", back.front().noun(), back.front().name());
  return back.size() == 1 ? first : fmt::format("{} and {} more", first, withCommas(back.size() - 1));
}

}  // namespace gangway::inline formats
