#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>

namespace gangway {

class JsonValue;

/// A BCF topic as it was imported, kept in the views file so that it goes out again whole.
struct KeptTopic {
  std::string guid;

  bool operator==(const KeptTopic&) const = default;
};

/// Where in a kept topic a view came from.
struct TopicLink {
  std::string topic;

  bool operator==(const TopicLink&) const = default;
};

/// Each throws MalformedData.
[[nodiscard]] KeptTopic keptTopicOf(const JsonValue& value);
[[nodiscard]] TopicLink topicLinkOf(const JsonValue& value);

[[nodiscard]] nlohmann::ordered_json jsonOf(const KeptTopic& topic);
[[nodiscard]] nlohmann::ordered_json jsonOf(const TopicLink& link);

}  // namespace gangway
