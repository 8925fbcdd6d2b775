#include "viewer/web/core/looks_relay.h"

#include "viewer/web/core/values.h"

namespace gangway::viewer::web {

void LooksSender::send(const query::Review& review, query::PartLayouts& layouts) {
  const bool cut = !std::ranges::equal(review.sections(), sections_);
  sections_.assign(review.sections().begin(), review.sections().end());
  if (std::exchange(looksId_, review.looksId()) == review.looksId()) {
    if (cut) tell("sections", {{"planes", sections_}});
    return;
  }
  const ReviewState state = review.state();
  for (const SourceLooks& source : state.sources) {
    if (source.runs.size() == 1 || !sentLayouts_.insert(source.source).second) continue;
    const std::shared_ptr<const query::PartLayout> layout = layouts.of(source.source);
    ByteWriter out;
    out.fixed(source.source);
    for (std::uint32_t rank = 0; rank < layout->size(); ++rank) {
      out.fixed(layout->idOf(rank));
      out.fixed(layout->boundsOf(rank));
    }
    tell("layout", Json::object(), out.bytes());
  }
  ByteWriter out;
  encodeReviewState(state, out);
  tell("looks", {{"shown", review.shownBounds()}}, out.bytes());
}

LooksReceiver::LooksReceiver(const Store& store)
    : layouts_(store), review_(std::make_shared<query::Review>(layouts_, ReviewState())) {}

void LooksReceiver::addTo(Commands& commands) {
  commands["layout"] = [this](const Call& call) {
    ByteReader in(call.bytes);
    const auto source = in.fixed<SourceId>();
    auto layout = std::make_shared<query::PartLayout>();
    while (!in.atEnd()) {
      const auto id = in.fixed<PartId>();
      layout->add(id, in.fixed<Box>());
    }
    layout->seal();
    layouts_.keep(source, std::move(layout));
  };
  commands["looks"] = [this](const Call& call) {
    ByteReader in(call.bytes);
    const query::Review review(layouts_, decodeReviewState(in));
    review_ = std::make_shared<query::Review>(review.withShownBounds(call.get<Box>("shown")));
  };
  commands["sections"] = [this](const Call& call) {
    review_ = std::make_shared<query::Review>(review_->withSections(call.get<std::vector<glm::dvec4>>("planes")));
  };
}

}  // namespace gangway::viewer::web
