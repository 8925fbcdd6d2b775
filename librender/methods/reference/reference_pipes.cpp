#include "librender/methods/reference/reference_pipes.h"

#include <deque>

#include "librender/gl/pipe.h"
#include "librender/methods/reference/reference_renderer.h"

namespace gangway {
namespace {

class LocalReferences : public ReferencePipes {
 public:
  LocalReferences(const Store& store, const Shading& shading, GlContext& context, const ReferenceOptions& options,
                  std::uint64_t budgetBytes)
      : tree_(store, shading, options.labelling, budgetBytes) {
    const int usual = options.placement == ReferencePlacement::kFan ? 2 : 1;
    for (int i = 0; i < (options.pipes > 0 ? options.pipes : usual); ++i) pipes_.emplace_back(context, &tree_);
  }

  ~LocalReferences() override { tree_.abandon(); }

  [[nodiscard]] std::size_t count() const override { return pipes_.size(); }

  Answer ask(std::size_t pipe, const View& view, Quarry quarry) override {
    return pipes_[pipe].run(
        [view, quarry](ReferenceRenderer& renderer) { return std::optional(renderer.look(view, quarry)); });
  }

  [[nodiscard]] Footprint footprint() const override { return tree_.footprint(); }

 private:
  ReferenceTree tree_;
  std::deque<Pipe<ReferenceRenderer>> pipes_;
};

}  // namespace

std::unique_ptr<ReferencePipes> createLocalReferences(const Store& store, const Shading& shading, GlContext& context,
                                                      const ReferenceOptions& options, std::uint64_t budgetBytes) {
  return std::make_unique<LocalReferences>(store, shading, context, options, budgetBytes);
}

}  // namespace gangway
