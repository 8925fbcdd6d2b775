#include "cmd/json_output.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/print.h"

namespace gangway::cmd {

Json jsonOf(const Box& box) {
  if (box.empty()) return nullptr;
  return {{"min", {box.min.x, box.min.y, box.min.z}}, {"max", {box.max.x, box.max.y, box.max.z}}};
}

void printJson(const Json& value) {
  // JSON allows DEL and the C1 controls as they are, and `printable` writes those as JSON's own escapes.
  fmt::print("{}\n", printable(value.dump(-1, ' ', false, Json::error_handler_t::replace)));
}

}  // namespace gangway::cmd
