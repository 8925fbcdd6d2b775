// The program that draws. It never waits for bytes, so no connection can stall a frame.

#include "libbase/read_failure.h"
#include "viewer/web/core/values.h"
#include "viewer/web/picture/stage.h"

namespace gangway::viewer::web {
namespace {

Json summaryOf(const Manifest& manifest) {
  // The page lists these, and `gangway info` lists all.
  constexpr std::size_t kMostOmissions = 200;
  Json stale = Json::array();
  for (const SourceRecord& source : manifest.sources) {
    if (source.stale) stale.push_back({{"source", source.name}, {"cause", source.staleCause}});
  }
  Json omitted = Json::array();
  for (const Omission& one : std::span(manifest.omitted).first(std::min(manifest.omitted.size(), kMostOmissions)))
    omitted.push_back({{"source", one.source}, {"part", orNull(one.part)}, {"cause", one.cause}});
  return {{"sources", manifest.sources.size()},
          {"parts", manifest.parts()},
          {"triangles", manifest.triangles()},
          {"bounds", manifest.bulkBounds()},
          {"stale", stale},
          {"omitted", omitted},
          {"omissions", manifest.omitted.size()}};
}

void answerAtOnce(const Call& call) {
  static std::unique_ptr<const Store> store;
  static std::unique_ptr<Stage> stage;
  static Commands commands;
  if (stage) return commands.at(call.text("type"))(call);
  // The worker repeats `open` as its bytes arrive.
  try {
    if (!store) store = openStore(call);
    stage = std::make_unique<Stage>(*store, call);
  } catch (const NotYet&) {
    return;
  } catch (const ReadFailure& failure) {
    return tell("unreachable", {{"text", failure.what()}});
  }
  stage->addTo(commands);
  tell("opened", summaryOf(store->manifest()));
}

}  // namespace

void answer(const Call& call) {
  readOnce([&] { answerAtOnce(call); });
}

}  // namespace gangway::viewer::web
