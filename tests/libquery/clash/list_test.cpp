// The clash list that a web viewer reads.

#include <catch2/catch.hpp>
#include <random>

#include "libbase/bytes.h"
#include "libquery/clash/clash_list.h"

using namespace gangway;
using namespace gangway::query;

namespace {

Clash anyClash(std::mt19937_64& random) {
  const auto metres = [&] { return std::uniform_real_distribution(-7e6, 7e6)(random); };
  const auto point = [&] { return glm::dvec3{metres(), metres(), metres()}; };
  const auto text = [&] { return std::array{"", "P-101", "3\" \\ </script>\n", "Ventil größer 阀"}[random() % 4]; };
  Clash clash{{static_cast<ClashKind>(random() % 3), metres(), metres(), point(), {}, point(), random() % 2 == 0},
              random(),
              text()};
  for (auto count = random() % 3; count > 0; --count) {
    clash.bounds.add(point());
    clash.comments.push_back({text(), text(), text()});
  }
  for (ClashItem& item : clash.items) item = {random(), random(), text(), text(), text()};
  for (std::string* words : {&clash.storey, &clash.grid, &clash.cause, &clash.assigned}) *words = text();
  clash.status = static_cast<ClashStatus>(random() % kClashStatusNames.size());
  return clash;
}

}  // namespace

TEST_CASE("a clash list is read as it was written") {
  const unsigned seed = GENERATE(range(0U, 40U));
  CAPTURE(seed);
  std::mt19937_64 random(seed);
  ClashList list{.when = seed % 2 == 0 ? "2024-05-17T09:30:00Z" : "", .outdated = seed % 3 == 0};
  list.untested.assign(seed % 4, "\"open\" surfaces");
  while (list.clashes.size() < seed % 5) list.clashes.push_back(anyClash(random));
  CHECK(decodeClashList(encodeClashList(list)) == list);
}

TEST_CASE("a clash list that is cut short, or is something else, is refused") {
  std::mt19937_64 random(1);
  const std::string text = encodeClashList({{anyClash(random), anyClash(random)}});
  for (std::size_t bytes = 0; bytes + 1 < text.size(); bytes += 7)
    CHECK_THROWS_AS(decodeClashList(text.substr(0, bytes)), MalformedData);
  for (const char* other : {"<html>Not found</html>", "[]", "{}", R"({"when":"","outdated":false,"clashes":[1]})"})
    CHECK_THROWS_AS(decodeClashList(other), MalformedData);
  CHECK_THROWS_WITH(decodeClashList(R"({"clashes":[{"id":"7"}]})"), Catch::Contains("clashes[0].id"));
}
