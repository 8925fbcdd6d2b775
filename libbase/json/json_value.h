#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "libbase/bytes.h"
#include "libbase/geometry/box.h"
#include "libbase/json/json_file.h"

namespace gangway::inline base {

/// A value in a JSON file, with its place for messages. Its methods throw MalformedData.
class JsonValue {
 public:
  using Json = nlohmann::ordered_json;
  using Words = std::initializer_list<std::string_view>;

  JsonValue(const Json& json, std::string place) : json_(json), place_(std::move(place)) {}

  [[noreturn]] void fail(const std::string& fault) const {
    throw MalformedData(fmt::format("{} {}", place_.empty() ? "it" : place_, fault));
  }
  void expect(bool condition, const char* fault) const {
    if (!condition) fail(fault);
  }
  /// A misspelt key would be ignored, and then lost when the file is next written.
  void allowOnly(Words keys) const {
    expect(json_.is_object(), "is not an object");
    for (const auto& item : json_.items()) {
      if (std::ranges::find(keys, item.key()) == keys.end())
        fail(fmt::format("has the unknown key \"{}\"", item.key()));
    }
  }

  [[nodiscard]] bool has(const std::string& key) const { return json_.contains(key) && !json_[key].is_null(); }
  [[nodiscard]] JsonValue operator[](const std::string& key) const {
    if (!has(key)) fail(fmt::format("has no \"{}\"", key));
    return {json_[key], place_.empty() ? key : place_ + "." + key};
  }
  /// Empty if the key is absent.
  [[nodiscard]] std::vector<JsonValue> list(const std::string& key) const {
    return has(key) ? (*this)[key].items() : std::vector<JsonValue>{};
  }
  [[nodiscard]] std::string textOr(const std::string& key) const { return has(key) ? (*this)[key].text() : ""; }

  [[nodiscard]] std::vector<JsonValue> items() const {
    expect(json_.is_array(), "is not a list");
    std::vector<JsonValue> all;
    for (const Json& item : json_) all.emplace_back(item, fmt::format("{}[{}]", place_, all.size()));
    return all;
  }
  [[nodiscard]] std::string text() const {
    expect(json_.is_string(), "is not text");
    return json_.get<std::string>();
  }
  [[nodiscard]] bool truth() const {
    expect(json_.is_boolean(), "is not true or false");
    return json_.get<bool>();
  }
  [[nodiscard]] double number(double least = -kMaxCoordinate, double most = kMaxCoordinate) const {
    if (json_.is_number() && json_.get<double>() >= least && json_.get<double>() <= most) return json_.get<double>();
    fail(fmt::format("is not a number from {:g} to {:g}", least, most));
  }
  template <int kSize = 3>
  [[nodiscard]] glm::vec<kSize, double> numbers() const {
    const std::vector<JsonValue> all = items();
    if (all.size() != kSize) fail(fmt::format("is not a list of {} numbers", kSize));
    glm::vec<kSize, double> result;
    for (int i = 0; i < kSize; ++i) result[i] = all[i].number();
    return result;
  }
  [[nodiscard]] std::uint64_t hexadecimal(std::string_view prefix, std::size_t digits) const {
    const std::string all = text();
    std::uint64_t result = 0;
    const char* end = all.data() + all.size();
    if (all.size() != prefix.size() + digits || !all.starts_with(prefix) ||
        std::from_chars(all.data() + prefix.size(), end, result, 16).ptr != end) {
      fail(fmt::format("is not {}{} hexadecimal digits", prefix.empty() ? "" : fmt::format("{} and ", prefix), digits));
    }
    return result;
  }
  template <class Enum>
  [[nodiscard]] Enum oneOf(Words words) const {
    const auto* found = std::ranges::find(words, text());
    if (found != words.end()) return static_cast<Enum>(found - words.begin());
    std::string all;
    for (const std::string_view word : words) all += fmt::format("{}\"{}\"", all.empty() ? "" : ", ", word);
    fail("is not one of " + all);
  }

 private:
  const Json& json_;
  std::string place_;
};

}  // namespace gangway::inline base
