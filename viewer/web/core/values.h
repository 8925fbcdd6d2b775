#pragma once

#include <nlohmann/json.hpp>
#include <optional>

#include "libbase/colour.h"
#include "libbase/geometry/camera.h"

// The values that calls and events have in common, as JSON. The library gives these their names.
// NOLINTBEGIN(readability-identifier-naming)
namespace nlohmann {

template <int kSize, class Number>
struct adl_serializer<glm::vec<kSize, Number>> {
  static void to_json(json& out, const glm::vec<kSize, Number>& value) {
    for (int i = 0; i < kSize; ++i) out.push_back(value[i]);
  }
  static void from_json(const json& in, glm::vec<kSize, Number>& value) {
    for (int i = 0; i < kSize; ++i) in.at(i).get_to(value[i]);
  }
};

}  // namespace nlohmann

namespace gangway::inline base {

/// Null if it is empty.
void to_json(nlohmann::json& out, const Box& box);
void from_json(const nlohmann::json& in, Box& box);
void to_json(nlohmann::json& out, const Camera& camera);
/// Throws MalformedData if nothing could be seen through it. It may come from an address.
void from_json(const nlohmann::json& in, Camera& camera);
/// As CSS has it.
void to_json(nlohmann::json& out, const Colour& colour);

template <class Value>
nlohmann::json orNull(const std::optional<Value>& value) {
  return value ? nlohmann::json(*value) : nlohmann::json();
}

}  // namespace gangway::inline base
// NOLINTEND(readability-identifier-naming)
