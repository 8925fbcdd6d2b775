#include "libidentity/source_tracer.h"

#include <algorithm>

#include "libidentity/contents.h"

namespace gangway::identity {
namespace {

template <class Cases>
std::vector<const SourceEvidence*> evidenceIn(const Cases& cases) {
  std::vector<const SourceEvidence*> all;
  all.reserve(cases.size());
  for (const auto& entry : cases) all.push_back(entry.second);
  return all;
}

}  // namespace

SourceTracer::SourceTracer(const Store& store) : store_(store) {
  std::vector<SourceId> ids;
  for (const SourceRecord& source : store.manifest().sources) {
    ids.push_back(sourceIdOf(source.name));
    sources_[ids.back()] = {&source, hashOf(std::as_bytes(std::span(source.partPages)))};
  }
  std::ranges::sort(ids);
  company_ = Shared(std::move(ids));
}

Evidence SourceTracer::evidenceOf(const SourceRecord& source) {
  Shared<SourceEvidence>& given = given_[&source];
  if (!given) given = Shared(SourceEvidence{source.name, contentsOf(store_, source), company_});
  const SourceId id = sourceIdOf(source.name);
  return {0, id, sources_.at(id).second, store_.manifest().toleranceMetres, given};
}

const SourceRecord* SourceTracer::withId(SourceId id) const {
  const auto found = sources_.find(id);
  return found == sources_.end() ? nullptr : found->second.first;
}

bool SourceTracer::unchanged(const Evidence& evidence) const {
  const auto found = sources_.find(evidence.sourceId);
  return found != sources_.end() && found->second.second == evidence.tableHash;
}

/// They are all of one earlier store.
void SourceTracer::traceRenamed(const Cases& gone) {
  const std::vector<SourceId>& company = *gone.begin()->second->company;
  std::vector<const SourceRecord*> newcomers;
  for (const SourceRecord& source : store_.manifest().sources) {
    if (!std::binary_search(company.begin(), company.end(), sourceIdOf(source.name))) newcomers.push_back(&source);
  }
  const std::vector<Heir> heirs = heirsOf(evidenceIn(gone), store_, newcomers);
  auto heir = heirs.begin();
  for (const auto& entry : gone) traced_[entry.first] = *heir++;
}

/// A source keeps to its name, unless nothing of it is left there and it is under another: files can swap names.
void SourceTracer::traceDisplaced(const Cases& changed) {
  Cases emptied;
  for (const auto& [key, evidence] : changed) {
    const SourceRecord* source = withId(key.first);
    if (RemainsFinder({evidence}).sharesIn(store_, *source).empty()) {
      emptied[key] = evidence;
    } else {
      traced_[key] = {source};
    }
  }
  std::vector<const SourceRecord*> all;
  for (const SourceRecord& source : store_.manifest().sources) all.push_back(&source);
  const std::vector<Heir> heirs = heirsOf(evidenceIn(emptied), store_, all);
  auto heir = heirs.begin();
  for (const auto& entry : emptied) {
    const bool elsewhere = heir->source != nullptr || heir->disputed;
    traced_[entry.first] = {elsewhere ? nullptr : withId(entry.first.first), elsewhere};
    ++heir;
  }
}

std::vector<Heir> SourceTracer::trace(std::span<const Evidence* const> all) {
  Cases changed;
  std::map<const void*, Cases> goneByStore;
  for (const Evidence* evidence : all) {
    const Key key{evidence->sourceId, evidence->tableHash};
    if (!evidence->source || traced_.contains(key) || unchanged(*evidence)) continue;
    Cases& cases = withId(key.first) != nullptr ? changed : goneByStore[evidence->source->company.get()];
    cases[key] = evidence->source.get();
  }
  traceDisplaced(changed);
  for (auto& [store, gone] : goneByStore) {
    std::erase_if(gone, [&](const auto& entry) { return hasFailed(store_, entry.second->name); });
    if (!gone.empty()) traceRenamed(gone);
  }
  std::vector<Heir> heirs;
  for (const Evidence* evidence : all) {
    const auto found = traced_.find({evidence->sourceId, evidence->tableHash});
    heirs.push_back(found != traced_.end() && evidence->source ? found->second : Heir{withId(evidence->sourceId)});
  }
  return heirs;
}

}  // namespace gangway::identity
