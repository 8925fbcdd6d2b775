#pragma once

#include <array>
#include <cstdint>
#include <glm/vec4.hpp>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "libbase/geometry/camera.h"

namespace gangway::inline base {
class JsonValue;
}

namespace gangway::inline formats {

/// A file of a BCF archive. formats/documents/bcf/bcf_keeping.h makes and opens them.
struct KeptFile {
  /// `data` is the file's text, its bytes in base64, or its name in the folder beside the views file.
  enum class Form : std::uint8_t { kText, kBase64, kBeside };

  std::string name;
  Form form = Form::kText;
  std::string data;

  bool operator==(const KeptFile&) const = default;
};

/// What import made of a viewpoint, in the store's frame. Where a view differs from this, the user has changed it.
struct ImportedView {
  std::string viewpoint;
  std::string name;
  Camera camera;
  std::vector<glm::dvec4> planes;
  std::vector<std::array<glm::dvec3, 2>> lines;
  /// Of the view's references and colours.
  std::uint64_t marksHash = 0;
  /// The components that the store did not have, in order.
  std::vector<std::string> lacking;

  bool operator==(const ImportedView&) const = default;
};

/// A BCF topic as it was imported, kept in the views file so that it goes out again whole. One without a `version` is
/// no topic: it holds the files that an archive's topics share, and its `guid` is a hash of them.
struct KeptTopic {
  std::string guid;
  std::string version;
  /// The `guid` of each entry of shared files that it came with, newest first.
  std::vector<std::string> shared;
  std::vector<KeptFile> files;
  std::vector<ImportedView> views;

  bool operator==(const KeptTopic&) const = default;
};

/// Where in a kept topic a view came from.
struct TopicLink {
  std::string topic;
  /// Empty if the topic has none that can be shown.
  std::string viewpoint;

  bool operator==(const TopicLink&) const = default;
};

/// Each throws MalformedData.
[[nodiscard]] KeptTopic keptTopicOf(const JsonValue& value);
[[nodiscard]] TopicLink topicLinkOf(const JsonValue& value);

[[nodiscard]] nlohmann::ordered_json jsonOf(const KeptTopic& topic);
[[nodiscard]] nlohmann::ordered_json jsonOf(const TopicLink& link);

}  // namespace gangway::inline formats
