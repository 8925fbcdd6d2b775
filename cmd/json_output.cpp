#include "cmd/json_output.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

namespace gangway {

Json jsonOf(const Box& box) {
  if (box.empty()) return nullptr;
  return {{"min", {box.min.x, box.min.y, box.min.z}}, {"max", {box.max.x, box.max.y, box.max.z}}};
}

void printJson(const Json& value) { fmt::print("{}\n", value.dump(-1, ' ', false, Json::error_handler_t::replace)); }

}  // namespace gangway
