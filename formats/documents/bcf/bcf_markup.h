#pragma once

#include "formats/documents/bcf/bcf.h"
#include "formats/documents/bcf/xml.h"

namespace gangway::inline formats {

// Where things are among a topic's files, in each version. Only the other bcf_ files of this folder use it.

constexpr const char* kMarkupFile = "markup.bcf";

/// One of BCF's XML files, without any namespace that its own elements were put in.
class BcfDocument : public XmlFile {
 public:
  /// Throws MalformedData, also if the root has another name.
  BcfDocument(std::string_view bytes, const char* rootName);

  /// Its bytes will not do as they are, and it has to be printed.
  [[nodiscard]] bool mended() const { return hadNamespace_ || !wellFormed(); }

 private:
  bool hadNamespace_ = false;
};

struct ViewpointEntry {
  /// As BcfViewpoint::guid.
  std::string guid;
  pugi::xml_node element;
  /// Keys of the topic's files. Each is empty if none is named, or it is missing.
  std::string file;
  std::string snapshot;
};

/// A topic's markup. A `viewpoint.bcfv` that it does not list is listed here.
class BcfMarkup : public BcfDocument {
 public:
  /// `topic` must outlive it. Throws MalformedData.
  explicit BcfMarkup(const BcfTopic& topic);

  [[nodiscard]] pugi::xml_node topic() const { return root().child("Topic"); }
  [[nodiscard]] std::vector<ViewpointEntry> viewpoints() const;
  /// The GUID of each viewpoint's file, as the markup spells it. A file that it does not list is among them.
  [[nodiscard]] std::map<std::string, std::string> viewpointFiles() const;
  [[nodiscard]] std::vector<pugi::xml_node> comments() const;
  [[nodiscard]] std::vector<pugi::xml_node> documents() const;

  /// Each adds an empty element in its place.
  pugi::xml_node addViewpoint();
  pugi::xml_node addComment();
  pugi::xml_node addDocument();

 private:
  const BcfTopic& source_;
};

/// The key of the file that `name` means, in any ASCII letter case. Empty if there is none.
[[nodiscard]] std::string findFile(const BcfFiles& files, const std::string& name);
/// `name`, with a number if a file has it.
[[nodiscard]] std::string freeName(const BcfFiles& files, const std::string& name);
/// What follows the last slash of either kind.
[[nodiscard]] std::string withoutFolders(const std::string& path);

/// Gives `to` the attributes and children of `from`.
void copyContents(pugi::xml_node from, pugi::xml_node to);

}  // namespace gangway::inline formats
