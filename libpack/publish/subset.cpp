#include "libpack/publish/subset.h"

#include <algorithm>
#include <set>

#include "formats/store/item_pattern.h"
#include "formats/store/map_facts.h"
#include "formats/store/source_facts.h"
#include "libpack/merge/respool.h"
#include "libpack/partition/spool.h"

namespace gangway::packing {
namespace {

/// Gathers those of a source's facts that the entries which are kept need. Any other may tell of any part.
class NeededFacts {
 public:
  explicit NeededFacts(const SourceRecord& source) : source_(source) {
    if (const auto map = MapConversion::describedBy(source.facts, "Map")) map->describe("Map", needed_);
    for (const char* key : {kMapAppliedFact, kModelToStoreFact}) keep(key);
    if (const auto items = source.facts.find(kItemsFact); items != source.facts.end())
      unmatched_ = itemPatternsOf(items->second);
  }

  /// Takes the entries of the new table, in order.
  void add(const TreeEntry& entry, std::uint32_t number) {
    for (const auto& [key, value] : entry.properties) keep(std::string(kUnitFact) + key);
    if (unmatched_.empty()) return;
    const std::string& above = entry.parent ? paths_.at(*entry.parent) : source_.name;
    const std::string path = joinPath(above, entry.name);
    if (entry.hasChildren) paths_[number] = entry.name.empty() ? above : path;
    std::erase_if(unmatched_, [&](const ItemPattern& pattern) {
      if (!pattern.matches(entry, path)) return false;
      needed_[kItemsFact] += pattern.glob.text() + "\n";
      return true;
    });
  }

  [[nodiscard]] const Properties& all() const { return needed_; }

 private:
  void keep(const std::string& key) {
    if (const auto fact = source_.facts.find(key); fact != source_.facts.end()) needed_.insert(*fact);
  }

  const SourceRecord& source_;
  Properties needed_;
  std::vector<ItemPattern> unmatched_;
  std::unordered_map<std::uint32_t, std::string> paths_;
};

class SubsetBuilder {
 public:
  explicit SubsetBuilder(const SubsetRequest& request)
      : request_(request),
        store_(request.store),
        input_{.spools = {request.scratch / "spool"}, .workFolder = request.scratch} {}

  void build(const File& output, const BuildProgress& progress) {
    const Manifest& manifest = store_.manifest();
    std::set<std::string> lossy;
    for (const Omission& omission : manifest.omitted) lossy.insert(omission.source);
    for (const SourceRecord& source : manifest.sources) {
      progress("choosing parts", "sources", &source - manifest.sources.data() + 1, manifest.sources.size());
      if (addSource(source) && lossy.contains(source.name))
        input_.omitted.push_back(
            {source.name, "some parts", "packing lost them; ask the publisher whether they matter"});
    }

    const BuildOptions options{manifest.toleranceMetres,
                               std::clamp(manifest.clusterTriangles, kMinClusterTriangles, kMaxClusterTriangles)};
    std::uint64_t doneBytes = 0;
    respoolChosen(store_, chosen_, options, spool_, [&](std::uint64_t readBytes, std::uint64_t keptBytes) {
      progress("reading the store", "bytes", doneBytes += readBytes, 0);
      guess(keptBytes);
    });
    chosen_ = {};
    spool_.finish(bounds_);
    buildStore(input_, options, output, progress);
  }

 private:
  struct Fate {
    std::optional<std::uint32_t> parent;
    bool isPart = false;
    bool chosen = false;
    bool aboveChosen = false;
    /// In the new table: its own entry, or else that of the nearest above it that is kept.
    std::optional<std::uint32_t> becomes;

    [[nodiscard]] bool kept() const { return isPart ? chosen : aboveChosen; }
  };

  void forEachEntry(const SourceRecord& source, const std::function<void(TreeEntry&, std::uint32_t)>& visit) const {
    std::uint32_t number = 0;
    for (const ChunkKey page : source.partPages) {
      for (TreeEntry& entry : store_.readEntries(page, number)) visit(entry, number++);
    }
  }

  [[nodiscard]] std::vector<Fate> fatesOf(const SourceRecord& source) const {
    std::vector<Fate> fates;
    forEachEntry(source, [&](const TreeEntry& entry, std::uint32_t /*number*/) {
      const bool chosen = entry.triangles > 0 && request_.holds(entry.id);
      fates.push_back({entry.parent, entry.triangles > 0, chosen});
      for (auto above = entry.parent; chosen && above && !std::exchange(fates[*above].aboveChosen, true);)
        above = fates[*above].parent;
    });
    return fates;
  }

  /// False if none of its parts is chosen.
  bool addSource(const SourceRecord& source) {
    std::vector<Fate> fates = fatesOf(source);
    if (std::ranges::none_of(fates, &Fate::chosen)) return false;
    SourceRecord record{.name = source.name,
                        .format = source.format,
                        .stale = source.stale,
                        .staleCause = source.stale ? "its latest export could not be used" : ""};
    PartTableWriter table([&](const Chunk& page) {
      spool_.add(page);
      record.partPages.push_back(page.key);
      guess(page.bytes.size());
    });
    NeededFacts facts(source);
    std::uint32_t count = 0;
    forEachEntry(source, [&](TreeEntry& entry, std::uint32_t number) {
      Fate& fate = fates[number];
      entry.parent = fate.becomes = fate.parent ? fates[*fate.parent].becomes : std::nullopt;
      if (!fate.kept()) return;
      entry.hasChildren = fate.aboveChosen;
      table.add(entry);
      facts.add(entry, count);
      fate.becomes = count++;
      if (fate.chosen) addPart(entry, record);
    });
    table.finish();
    record.facts = facts.all();
    input_.sources.push_back(std::move(record));
    return true;
  }

  void addPart(const TreeEntry& part, SourceRecord& record) {
    ++record.parts;
    record.triangles += part.triangles;
    if (part.bounds.empty()) return;
    bounds_.add(part.bounds);
    const Grid grid = store_.grid();
    const Box loose = part.bounds.grown(store_.manifest().toleranceMetres);
    const GridBox box{grid.snap(loose.min), grid.snap(loose.max)};
    chosen_.parts[part.id].add(box);
    chosen_.sources[sourceIdOf(record.name)].add(box);
  }

  void guess(std::uint64_t moreBytes) {
    if (request_.onGuess) request_.onGuess(guessedBytes_ += moreBytes);
  }

  const SubsetRequest& request_;
  const Store& store_;
  BuildInput input_;
  SpoolWriter spool_{input_.spools.front()};
  ChosenParts chosen_;
  Box bounds_;
  std::uint64_t guessedBytes_ = 0;
};

}  // namespace

void buildSubset(const SubsetRequest& request, const File& output, const BuildProgress& progress) {
  SubsetBuilder(request).build(output, progress);
}

}  // namespace gangway::packing
