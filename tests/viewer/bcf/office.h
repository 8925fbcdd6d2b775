#pragma once

#include <functional>

#include "formats/documents/bcf/bcf.h"
#include "formats/documents/saved_view.h"
#include "tests/support/process.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

constexpr const char* kTopic = "11111111-1111-4111-8111-111111111111";
constexpr const char* kViewpoint = "22222222-2222-4222-8222-222222222222";
constexpr const char* kSecondViewpoint = "22222222-2222-4222-8222-333333333333";

/// The IFC GUID of a model's block.
[[nodiscard]] std::string blockGuid(char model, int number);

/// An IFC file with three cubes of one metre, whose low corners are at x = 0, 2 and 4. `conversion` is a map's easting,
/// northing and height, and the direction of the model's x on it.
[[nodiscard]] std::string blocksIfc(char model, const std::string& conversion = "");

[[nodiscard]] std::string pointXml(const std::string& name, const glm::dvec3& point);
/// It looks along y.
[[nodiscard]] std::string cameraXml(const glm::dvec3& eye = {0.5, -3, 0.5}, const std::string& fov = "50",
                                    const std::string& more = "");
[[nodiscard]] std::string componentXml(const std::string& guid, const std::string& flags = "");
[[nodiscard]] std::string viewpointXml(const std::string& contents, const std::string& guid = kViewpoint);

/// An archive with one closed topic, which has something of all that its version can hold, and of what none knows.
[[nodiscard]] BcfFiles fullArchive(BcfVersion version, const std::string& guid = kTopic);

/// The name of a file in the folder of kTopic.
[[nodiscard]] std::string inTopic(const std::string& name);
/// `from` has to be there.
void replaceIn(std::string& text, const std::string& from, const std::string& to);
/// What an XPath gives, as text.
[[nodiscard]] std::string valueAt(const std::string& xml, const std::string& path);
/// The names of the children of the element at an XPath.
[[nodiscard]] std::string childrenAt(const std::string& xml, const std::string& path);

/// A store of IFC blocks, and the program at work on it. Each command has to succeed.
class Office {
 public:
  explicit Office(const BcfFiles& models = {{"a.ifc", blocksIfc('a')}}, const std::vector<std::string>& flags = {});

  void pack(const BcfFiles& models, const std::vector<std::string>& flags = {});
  void import(const BcfFiles& archive);
  /// Folders are among the result, with a slash.
  BcfFiles exported(const std::vector<std::string>& flags = {});

  [[nodiscard]] std::vector<SavedView> views() const { return readViews(viewsFile()).views; }
  void edit(const std::function<void(SavedView&)>& change, std::size_t place = 0) const;
  /// A reference to the block that has this name, such as "a1".
  [[nodiscard]] PartRef block(const std::string& name) const;
  [[nodiscard]] Box boundsOf(const std::string& name) const;
  /// The names of the blocks that a view shows.
  [[nodiscard]] std::string shown(std::size_t place = 0) const;

  [[nodiscard]] std::string store() const { return folder / "model.gway"; }
  [[nodiscard]] std::filesystem::path viewsFile() const { return viewsFileOf(store()); }

  TemporaryFolder folder;
  /// What the last command wrote to standard error.
  std::string said;

 private:
  void run(std::vector<std::string> words, const std::vector<std::string>& flags);
};

}  // namespace gangway
