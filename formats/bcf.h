#pragma once

#include <array>
#include <glm/vec4.hpp>
#include <optional>
#include <string>

#include "formats/camera.h"
#include "formats/colour.h"
#include "formats/stamps.h"

namespace gangway {

// buildingSMART's BIM Collaboration Format: a zip file with a folder of XML for each topic. Lengths are in metres.

struct BcfComponent {
  /// Either may be empty.
  std::string ifcGuid;
  std::string authoringToolId;
};
using BcfComponents = std::vector<BcfComponent>;

struct BcfColour {
  Colour colour;
  BcfComponents components;
};

struct BcfViewpoint {
  std::string guid;
  std::optional<Camera> camera;
  /// With unit normals. Points where dot(xyz, p) > w are cut away.
  std::vector<glm::dvec4> planes;
  bool shownByDefault = true;
  BcfComponents exceptions;
  BcfComponents selection;
  std::vector<BcfColour> colours;
  std::vector<std::array<glm::dvec3, 2>> lines;
  /// Written if there is one, and never read.
  std::string snapshotPng;
};

struct BcfTopic {
  std::string guid;
  std::string title;
  std::string description;
  std::string author;
  std::string created;
  /// Each as "AUTHOR: TEXT". Read, and never written.
  std::vector<std::string> comments;
  std::vector<BcfViewpoint> viewpoints;
};

/// Version 2.1, atomically. The topics' GUIDs are all different UUIDs. Throws FileError.
void writeBcf(const std::filesystem::path& file, const std::vector<BcfTopic>& topics);

/// Versions 2.0, 2.1 and 3.0. There is at least one topic. Throws FileError.
[[nodiscard]] std::vector<BcfTopic> readBcf(const std::filesystem::path& file);

}  // namespace gangway
