#include <catch2/catch.hpp>
#include <random>

#include "formats/store/part_pattern.h"
#include "formats/store/part_table.h"
#include "formats/store/store.h"
#include "formats/store/store_writer.h"
#include "libquery/parts/review_request.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using namespace gangway::query;

namespace {

template <class Choices>
std::string anyOf(const Choices& choices, std::mt19937& random) {
  return choices[random() % choices.size()];
}

/// A store of nothing but random part tables.
void writeTrees(const std::filesystem::path& path, std::mt19937& random) {
  const File file = File::create(path);
  StoreWriter writer(file);
  Manifest manifest{.toleranceMetres = 1e-4};
  PartId id = 0;
  for (const char* name : {"a.ifc", "site/b.ifc", "site/pipe.rvm"}) {
    SourceRecord& source = manifest.sources.emplace_back(SourceRecord{name});
    PartTableWriter table([&](const Chunk& page) {
      writer.add(page);
      source.partPages.push_back(page.key);
    });
    for (std::uint32_t index = 0; index < 40; ++index) {
      TreeEntry entry{.hasChildren = true, .name = anyOf(std::array{"", "Pipe", "valve", "a/b", "deck"}, random)};
      if (index > 0 && random() % 4 != 0) entry.parent = random() % index;
      if (random() % 3 == 0) entry.properties["fluid"] = anyOf(std::array{"gas", "oil"}, random);
      entry.triangles = random() % 2;
      entry.id = ++id;
      entry.bounds.add(glm::dvec3(random() % 50, random() % 50, random() % 50));
      if (entry.triangles > 0) manifest.bounds.add(entry.bounds);
      source.parts += entry.triangles;
      table.add(entry);
    }
    table.finish();
  }
  writer.finish(manifest);
}

}  // namespace

TEST_CASE("a request hides and ghosts just the parts that its GLOBs match", "[render]") {
  const unsigned seed = GENERATE(range(0U, 100U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  const TemporaryFolder folder;
  writeTrees(folder / "a.gway", random);
  const Store store(folder / "a.gway");
  constexpr std::array kGlobs{"pipe*", "VALVE",        "site", "*.ifc", "fluid=gas", "a.ifc/deck/*",
                              "a/b",   "*/deck/valve", "*/",   "",      "nothing",   "fluid=o*"};
  ReviewRequest request;
  for (std::vector<std::string>* globs : {&request.hide, &request.isolate, &request.ghost}) {
    for (unsigned left = random() % 3; left > 0; --left) globs->push_back(anyOf(kGlobs, random));
  }
  std::vector<std::string> reported;
  const Review review = reviewOf(store, request, &reported);

  std::vector<std::string> unmatched;
  for (const auto& globs : {request.hide, request.isolate, request.ghost})
    std::ranges::copy(globs, std::back_inserter(unmatched));
  Box shown;
  store.forEachPart([&](const Part& part) {
    const auto matches = [&](const std::string& glob) { return PartPattern(glob).matches(part); };
    std::erase_if(unmatched, matches);
    const bool hidden = std::ranges::any_of(request.hide, matches) ||
                        (!request.isolate.empty() && std::ranges::none_of(request.isolate, matches));
    const Visibility rest = std::ranges::any_of(request.ghost, matches) ? Visibility::kGhost : Visibility::kShown;
    CAPTURE(part.path);
    REQUIRE(review.lookOf({part.id, sourceIdOf(part.source)}).visibility == (hidden ? Visibility::kHidden : rest));
    if (!hidden) shown.add(part.bounds);
  });
  CHECK(reported == unmatched);
  CHECK(review.shownBounds() == shown);
}

TEST_CASE("a source that is hidden by name is not read", "[render]") {
  std::mt19937 random(1);
  const TemporaryFolder folder;
  writeTrees(folder / "a.gway", random);
  const Store store(folder / "a.gway");
  const std::uint64_t openedBytes = store.readBytes();
  CHECK(reviewOf(store, {.hide = {"site", "a.ifc"}}).shownBounds().empty());
  CHECK(store.readBytes() == openedBytes);
}
