#include "formats/documents/emphasis_file.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "libbase/bytes.h"
#include "libbase/json/json_file.h"

namespace gangway::inline formats {

std::vector<WeightedPoint> readWeightedPoints(const std::filesystem::path& file) {
  using nlohmann::json;
  std::vector<WeightedPoint> points;
  const auto addPoint = [&](const json& item) {
    WeightedPoint& point = points.emplace_back(WeightedPoint{pointAt(item, "at")});
    const auto weight = item.find("weight");
    if (weight == item.end()) return;
    point.weight = weight->is_number() ? weight->get<double>() : -1;
    require(point.weight >= 0 && point.weight <= 1e9, "\"weight\" is not a number from 0 to 1000000000");
  };
  readNumbersFile(file, R"(write it as {"points": [{"at": [x,y,z], "weight": 1}]})", [&](const json& document) {
    forEachItem(document, "points", "point", addPoint);
    require(std::ranges::any_of(points, [](const WeightedPoint& point) { return point.weight > 0; }),
            "every weight is 0");
  });
  return points;
}

}  // namespace gangway::inline formats
