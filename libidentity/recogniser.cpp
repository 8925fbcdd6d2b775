#include "libidentity/recogniser.h"

#include <list>
#include <mutex>
#include <numeric>
#include <set>

#include "libidentity/find_part.h"
#include "libidentity/outline.h"
#include "libidentity/source_tracer.h"

namespace gangway::identity {
namespace {

using Kind = PartRef::Kind;
using Status = Location::Status;

/// What was made of the sources that were used last. The latest stays whatever its size.
template <class Made>
class Recent {
 public:
  template <class... Arguments>
  const Made& get(const std::string& key, const Arguments&... arguments) {
    if (const auto found = byKey_.find(key); found != byKey_.end()) {
      entries_.splice(entries_.begin(), entries_, found->second);
      return entries_.front().second;
    }
    for (; parts_ > kMostParts; entries_.pop_back()) {
      parts_ -= entries_.back().second.size();
      byKey_.erase(entries_.back().first);
    }
    entries_.emplace_front(std::piecewise_construct, std::tie(key), std::tie(arguments...));
    byKey_[key] = entries_.begin();
    parts_ += entries_.front().second.size();
    return entries_.front().second;
  }

 private:
  using Entries = std::list<std::pair<std::string, const Made>>;
  /// About 100 MB.
  static constexpr std::size_t kMostParts = 500000;

  Entries entries_;
  std::unordered_map<std::string, typename Entries::iterator> byKey_;
  std::size_t parts_ = 0;
};

std::uint64_t subjectOf(const PartRef& ref) { return ref.kind == Kind::kPart ? ref.id : hashOf(ref.path); }

/// Its id goes by its rank among namesakes, so it passes to another when one of them comes or goes.
bool isKnownByRank(const Evidence::OfPart& part) {
  return part.digest.identified ? part.rivals.sharers > 1 : part.rivals.namesakes > 1;
}

/// The places in a list, in order of the source that each is in, so that no source is read twice.
std::vector<std::size_t> bySource(const std::vector<const SourceRecord*>& sources) {
  std::vector<std::size_t> order(sources.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t i) { return sources[i]; });
  return order;
}

}  // namespace

class Recogniser::State {
 public:
  explicit State(const Store& opened)
      : store(opened), tracer_(opened), same_(opened.manifest().toleranceMetres, opened.manifest().toleranceMetres) {}

  bool addEvidence(std::vector<PartRef*> refs) {
    std::erase_if(refs, [](const PartRef* ref) { return identity::evidenceOf(*ref) != nullptr; });
    std::vector<const SourceRecord*> sources;
    sources.reserve(refs.size());
    for (const PartRef* ref : refs) sources.push_back(sourceNamedIn(ref->path));
    std::vector<std::optional<Evidence>> found(refs.size());
    std::set<std::string_view> lostPaths;
    for (const std::size_t i : bySource(sources)) {
      found[i] = evidenceOf(*refs[i], sources[i]);
      if (found[i] && std::holds_alternative<Evidence::Lost>(found[i]->about)) lostPaths.insert(refs[i]->path);
    }
    bool any = false;
    for (std::size_t i = 0; i < refs.size(); ++i) {
      std::optional<Evidence>& evidence = found[i];
      if (!evidence) continue;
      // A namesake that was saved with it has gone, so their ranks are no longer what they were.
      const auto* part = std::get_if<Evidence::OfPart>(&evidence->about);
      if (part != nullptr && isKnownByRank(*part) && lostPaths.contains(refs[i]->path))
        evidence->about = Evidence::Lost{};
      evidence->subject = subjectOf(*refs[i]);
      refs[i]->evidence = std::make_shared<const Evidence>(std::move(*evidence));
      any = true;
    }
    return any;
  }

  std::vector<Location> locate(std::span<PartRef* const> refs) {
    std::vector<std::size_t> places;
    std::vector<const Evidence*> all;
    for (std::size_t i = 0; i < refs.size(); ++i) {
      const Evidence* evidence = identity::evidenceOf(*refs[i]);
      if (evidence == nullptr) continue;
      if (tracer_.unchanged(*evidence) && !std::holds_alternative<Evidence::Lost>(evidence->about)) continue;
      places.push_back(i);
      all.push_back(evidence);
    }
    const std::vector<Heir> heirs = tracer_.trace(all);
    std::vector<const SourceRecord*> sources(heirs.size());
    std::ranges::transform(heirs, sources.begin(), &Heir::source);
    std::vector<Location> locations(refs.size());
    for (const std::size_t i : bySource(sources)) {
      Location& location = locations[places[i]];
      if (sources[i] == nullptr) {
        location.status = heirs[i].disputed ? Status::kInDoubt : Status::kGone;
        continue;
      }
      location = find(*refs[places[i]], *all[i], *sources[i]);
      location.source = sources[i] - store.manifest().sources.data();
    }
    return locations;
  }

  const Store& store;
  std::mutex mutex;

 private:
  const Census& censusOf(const SourceRecord& source, const std::string& earlierName) {
    return censuses_.get(source.name + '\0' + earlierName, store, source, Renaming(earlierName, source.name));
  }
  const Outline& outlineOf(const SourceRecord& source) { return outlines_.get(source.name, store, source); }

  /// The source that a path starts with. A source's own name may hold slashes.
  [[nodiscard]] const SourceRecord* sourceNamedIn(std::string path) const {
    for (;; path.resize(path.rfind('/'))) {
      const SourceRecord* source = tracer_.withId(sourceIdOf(path));
      if (source != nullptr || path.find('/') == std::string::npos) return source;
    }
  }

  /// A part's path is only a label, so it may be in any source.
  const SourceRecord* sourceHolding(PartId id) {
    if (holders_.empty()) {
      std::vector<Holder> holders;
      for (const SourceRecord& source : store.manifest().sources) {
        forEachEntry(store, source, [&](const TreeEntry& entry, std::uint32_t /*at*/) {
          if (entry.triangles > 0) holders.emplace_back(entry.id, &source);
        });
      }
      std::ranges::sort(holders);
      holders_ = std::move(holders);
    }
    const auto found = std::ranges::lower_bound(holders_, id, {}, &Holder::first);
    return found != holders_.end() && found->first == id ? found->second : nullptr;
  }

  /// Absent if there is nothing to say, since a source that is away tonight may be back tomorrow.
  std::optional<Evidence> evidenceOf(const PartRef& ref, const SourceRecord* named) {
    const auto about = [&](const SourceRecord& source, auto what) {
      Evidence evidence = tracer_.evidenceOf(source);
      evidence.about = std::move(what);
      return std::optional(std::move(evidence));
    };
    if (ref.kind == Kind::kPart) {
      const auto in = [&](const SourceRecord* source) {
        const auto part = source != nullptr ? censusOf(*source, source->name).evidenceOf(ref.id, same_) : std::nullopt;
        return part ? about(*source, *part) : std::nullopt;
      };
      if (auto evidence = in(named)) return evidence;
      if (auto evidence = in(sourceHolding(ref.id))) return evidence;
      return named != nullptr ? about(*named, Evidence::Lost{}) : std::nullopt;
    }
    if (named == nullptr) return std::nullopt;
    if (named->name == ref.path) return about(*named, Evidence::OfSource{});
    const auto group = outlineOf(*named).evidenceOf(ref.path.substr(named->name.size()));
    return group ? about(*named, *group) : std::nullopt;
  }

  Location find(const PartRef& ref, const Evidence& evidence, const SourceRecord& source) {
    const std::string& earlierName = evidence.source ? evidence.source->name : source.name;
    if (const auto* group = std::get_if<Evidence::OfGroup>(&evidence.about))
      return outlineOf(source).find(ref.path.substr(std::min(earlierName.size(), ref.path.size())), *group,
                                    earlierName);
    if (const auto* known = std::get_if<Evidence::OfPart>(&evidence.about)) {
      Evidence::OfPart part = *known;
      if (earlierName != source.name) part.digest = withoutSource(part.digest);
      return findPart(part, censusOf(source, earlierName),
                      {evidence.toleranceMetres, store.manifest().toleranceMetres});
    }
    if (std::holds_alternative<Evidence::OfSource>(evidence.about)) return {Status::kFound};
    // What was lost may have come back, but only an id that is no rank can say so.
    const std::optional<Evidence::OfPart> holder = censusOf(source, earlierName).evidenceOf(ref.id, same_);
    return {!holder ? Status::kGone : isKnownByRank(*holder) ? Status::kInDoubt : Status::kAsWritten};
  }

  using Holder = std::pair<PartId, const SourceRecord*>;

  SourceTracer tracer_;
  Comparison same_;
  Recent<Census> censuses_;
  Recent<Outline> outlines_;
  /// Every part, in order of id. Empty until it is needed.
  std::vector<Holder> holders_;
};

Recogniser::Recogniser(const Store& store) : state_(std::make_unique<State>(store)) {}
Recogniser::~Recogniser() = default;

bool Recogniser::addEvidence(std::span<PartRef* const> refs) {
  const std::scoped_lock lock(state_->mutex);
  return state_->addEvidence({refs.begin(), refs.end()});
}

bool Recogniser::addEvidence(SavedView& view) {
  bool any = addEvidence(refsIn(view));
  for (Measurement& measurement : view.measurements) {
    if (measurement.anchored() || measurement.modelHash) continue;
    measurement.modelHash = state_->store.geometryHash();
    any = true;
  }
  return any;
}

std::vector<Location> Recogniser::locate(std::span<PartRef* const> refs) {
  const std::scoped_lock lock(state_->mutex);
  return state_->locate(refs);
}

const Evidence* evidenceOf(const PartRef& ref) {
  return ref.evidence && ref.evidence->subject == subjectOf(ref) ? ref.evidence.get() : nullptr;
}

}  // namespace gangway::identity
