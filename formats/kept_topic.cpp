#include "formats/kept_topic.h"

#include "formats/json_value.h"

namespace gangway {

KeptTopic keptTopicOf(const JsonValue& value) {
  value.allowOnly({"guid"});
  return {value["guid"].text()};
}

TopicLink topicLinkOf(const JsonValue& value) {
  value.allowOnly({"topic"});
  return {value["topic"].text()};
}

nlohmann::ordered_json jsonOf(const KeptTopic& topic) { return {{"guid", topic.guid}}; }

nlohmann::ordered_json jsonOf(const TopicLink& link) { return {{"topic", link.topic}}; }

}  // namespace gangway
