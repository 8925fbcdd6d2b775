#include "librender/methods/switch/node_queries.h"

namespace gangway::render::inline methods::switching {
namespace {

using Entries = std::vector<std::uint32_t>;

class Traversal {
 public:
  Traversal(DepthTests& tests, const Cut& cut, std::uint32_t faintPixels)
      : tests_(tests), cut_(cut), faintPixels_(faintPixels) {
    verdicts_.seen.resize(cut.entries.size());
    verdicts_.faint.resize(cut.entries.size());
  }

  NodeVerdicts run(std::span<const std::uint8_t> seenBefore) {
    Entries occluded;
    Entries visible;
    Entries above;
    for (std::uint32_t i = 0; i < cut_.entries.size(); i = seenBefore[i] != 0 ? i + 1 : cut_.entries[i].end) {
      // A node above the frontier is usually known from its children, unless its pixels must be counted.
      const bool asked = cut_.entries[i].drawn || faintPixels_ > 0;
      (seenBefore[i] == 0 ? occluded : asked ? visible : above).push_back(i);
    }
    tests_.forgetQueries();
    Round round = send(occluded);
    const Round last = send(visible);
    while (!occluded.empty()) {
      read(round);
      occluded = childrenOfSeen(occluded);
      round = send(occluded);
    }
    read(last);
    markParents();
    // The pager keeps the children of every box that is seen, so a parent whose children are all hidden is asked too.
    std::erase_if(above, [this](std::uint32_t i) { return verdicts_.seen[i] != 0; });
    read(send(above));
    markParents();
    return std::move(verdicts_);
  }

 private:
  struct Round {
    Entries entries;
    DepthTests::Batch batch;
  };

  Round send(const Entries& entries) {
    Round round;
    std::vector<FloatBox> boxes;
    for (const std::uint32_t i : entries) {
      if (const std::optional<FloatBox> box = DepthTests::testable(cut_.entries[i].box, cut_)) {
        round.entries.push_back(i);
        boxes.push_back(*box);
      } else {
        verdicts_.seen[i] = 1;
      }
    }
    round.batch = tests_.sendQueries(boxes, cut_.lens, faintPixels_ > 0);
    return round;
  }

  void read(const Round& round) {
    const std::vector<GLuint> pixels = tests_.answers(round.batch);
    for (std::size_t k = 0; k < pixels.size(); ++k) {
      if (pixels[k] == 0) continue;
      const std::uint32_t i = round.entries[k];
      verdicts_.seen[i] = 1;
      verdicts_.faint[i] = pixels[k] < faintPixels_ && cut_.entries[i].node->children ? 1 : 0;
    }
  }

  [[nodiscard]] Entries childrenOfSeen(const Entries& parents) const {
    Entries children;
    for (const std::uint32_t parent : parents) {
      if (verdicts_.seen[parent] == 0) continue;
      for (std::uint32_t i = parent + 1; i < cut_.entries[parent].end; i = cut_.entries[i].end) children.push_back(i);
    }
    return children;
  }

  void markParents() {
    std::size_t nextSeen = cut_.entries.size();
    for (std::size_t i = cut_.entries.size(); i-- > 0;) {
      if (nextSeen < cut_.entries[i].end) verdicts_.seen[i] = 1;
      if (verdicts_.seen[i] != 0) nextSeen = i;
    }
  }

  DepthTests& tests_;
  const Cut& cut_;
  std::uint32_t faintPixels_;
  NodeVerdicts verdicts_;
};

}  // namespace

NodeVerdicts queryNodes(DepthTests& tests, const Cut& cut, std::span<const std::uint8_t> seenBefore,
                        std::uint32_t faintPixels) {
  return Traversal(tests, cut, faintPixels).run(seenBefore);
}

}  // namespace gangway::render::inline methods::switching
