#include <catch2/catch.hpp>
#include <random>

#include "librender/serve/steady.h"

using namespace gangway;
using namespace gangway::render::serving;

TEST_CASE("a steadied set has all that was found, and a bounded share besides", "[cull]") {
  std::mt19937 random(5);
  VisibilityTree inView;
  inView.refine(0, 40);
  for (VisibilityTree::Node& node : inView.nodes)
    node = {node.firstChild, node.children, true, false, std::vector<bool>(node.children > 0 ? 0 : 16, true)};
  VisibilityTree held = carry({}, inView);
  for (int frame = 0; frame < 30; ++frame) {
    VisibilityTree found = inView;
    for (VisibilityTree::Node& node : std::span(found.nodes).subspan(1)) {
      for (auto bit : node.meshlets) bit = random() % 3 == 0;
      if (random() % 4 == 0) node = {};
    }
    held = steadied(found, held, inView);
    int needed = 0;
    int sent = 0;
    int lacking = 0;
    for (std::size_t i = 16; i < 41 * std::size_t{16}; ++i) {
      const bool wanted = found.nodes[i / 16].shows(i % 16);
      const bool shown = held.nodes[i / 16].shows(i % 16);
      needed += wanted ? 1 : 0;
      sent += shown ? 1 : 0;
      lacking += wanted && !shown ? 1 : 0;
    }
    CHECK(lacking == 0);
    CHECK(sent <= 1.4 * needed + 1e-6);
    CHECK((sent > needed) == (frame > 0));
  }
}
