#include "formats/documents/bcf/bcf_upgrade.h"

#include <fmt/core.h>

#include "formats/documents/bcf/bcf_markup.h"
#include "formats/documents/bcf/bcf_schema.h"
#include "formats/documents/bcf/bcf_viewpoint.h"
#include "libbase/bytes.h"

namespace gangway::inline formats {
namespace {

void renameAll(pugi::xml_node parent, const char* from, const char* to) {
  for (pugi::xml_node element : childrenOf(parent, from)) element.set_name(to);
}

/// Moves `elements` into a new child of `parent`, in which each is called `item`.
void gather(const std::vector<pugi::xml_node>& elements, pugi::xml_node parent, const char* list, const char* item) {
  if (elements.empty()) return;
  pugi::xml_node holder = addChild(parent, list, BcfVersion::k30);
  for (const pugi::xml_node element : elements) holder.append_move(element).set_name(item);
}

void markupTo21(const BcfMarkup& markup, std::vector<std::string>& losses) {
  pugi::xml_node topic = markup.topic();
  renameAll(topic, "DocumentReferences", "DocumentReference");
  renameAll(topic, "RelatedTopics", "RelatedTopic");
  for (const auto& [old, field] : {std::pair{"Status", "TopicType"}, {"VerbalStatus", "TopicStatus"}}) {
    std::string latest;
    for (const pugi::xml_node comment : markup.comments()) {
      if (!comment.child(old)) continue;
      latest = trimmed(textOf(comment.child(old)));
      losses.push_back(fmt::format("a comment's {} '{}' is left out", old, latest));
      removeNode(comment.child(old));
    }
    // This is how the standard says to read them.
    if (!topic.attribute(field) && !latest.empty()) setAttribute(topic, field, latest);
  }
  for (pugi::xml_node comment : markup.comments()) {
    comment.remove_child("Topic");
    if (!comment.child("ReplyToComment")) continue;
    losses.push_back(fmt::format("a comment's ReplyToComment '{}' is left out",
                                 comment.child("ReplyToComment").attribute("Guid").value()));
    comment.remove_child("ReplyToComment");
  }
}

void viewpointTo21(pugi::xml_node root) {
  std::vector<std::string> ignored;
  if (root.child("Components")) applyChange(root, BcfVersion::k21, {.marks = readViewpoint(root, ignored).marks});
  renameAll(root, "Bitmaps", "Bitmap");
}

/// The contents of the file that a reference means: one in the topic's folder, or a shared one. Null if there is none.
const std::string* referredTo(const BcfTopic& topic, const std::string& reference) {
  const bool above = reference.starts_with("..");
  const std::string name = reference.substr(above ? std::min<std::size_t>(3, reference.size()) : 0);
  if (const std::string own = findFile(topic.files, name); !own.empty() && !above) return &topic.files.at(own);
  for (const auto& shared : topic.shared) {
    if (const std::string found = findFile(*shared, name); !found.empty()) return &shared->at(found);
  }
  return nullptr;
}

void documentsTo30(BcfTopic& topic, const std::vector<pugi::xml_node>& references) {
  BcfFiles documents;
  const XmlFile list("<DocumentInfo><Documents/></DocumentInfo>");
  for (pugi::xml_node reference : references) {
    pugi::xml_node target = reference.child("ReferencedDocument");
    const std::string path = trimmed(textOf(target));
    const bool external = truthIn(reference.attribute("isExternal").value()).value_or(false);
    reference.remove_attribute("isExternal");
    const std::string* contents = external ? nullptr : referredTo(topic, path);
    target.set_name(contents != nullptr ? "DocumentGuid" : "Url");
    if (contents == nullptr) continue;
    const std::string guid = derivedUuid(withoutFolders(path), *contents);
    setText(target, guid);
    if (!documents.emplace("Documents/" + guid, *contents).second) continue;
    pugi::xml_node entry = list.root().first_child().append_child("Document");
    setAttribute(entry, "Guid", guid);
    setText(entry.append_child("Filename"), withoutFolders(path));
  }
  if (documents.empty()) return;
  documents[kDocumentsFile] = list.print();
  topic.shared.push_back(std::make_shared<const BcfFiles>(std::move(documents)));
}

void markupTo30(const BcfMarkup& markup, BcfTopic& whole) {
  const pugi::xml_node topic = markup.topic();
  const pugi::xml_node header = markup.root().child("Header");
  for (const pugi::xml_node file : header.children("File")) file.attribute("isExternal").set_name("IsExternal");
  topic.child("BimSnippet").attribute("isExternal").set_name("IsExternal");
  documentsTo30(whole, childrenOf(topic, "DocumentReference"));
  gather(childrenOf(header, "File"), header, "Files", "File");
  gather(childrenOf(topic, "ReferenceLink"), topic, "ReferenceLinks", "ReferenceLink");
  gather(childrenOf(topic, "Labels"), topic, "Labels", "Label");
  gather(childrenOf(topic, "DocumentReference"), topic, "DocumentReferences", "DocumentReference");
  gather(childrenOf(topic, "RelatedTopic"), topic, "RelatedTopics", "RelatedTopic");
  gather(childrenOf(markup.root(), "Comment"), topic, "Comments", "Comment");
  gather(childrenOf(markup.root(), "Viewpoints"), topic, "Viewpoints", "ViewPoint");
}

void viewpointTo30(pugi::xml_node root) {
  if (const pugi::xml_node components = root.child("Components")) {
    pugi::xml_node visibility = needChild(components, "Visibility", BcfVersion::k30);
    if (!visibility.attribute("DefaultVisibility"))
      setAttribute(visibility, "DefaultVisibility", allBelow(visibility, "Component").empty() ? "true" : "false");
    visibility.prepend_move(components.child("ViewSetupHints"));
    for (const pugi::xml_node colour : components.child("Coloring").children("Color"))
      gather(childrenOf(colour, "Component"), colour, "Components", "Component");
  }
  for (const pugi::xml_node bitmap : root.children("Bitmap")) renameAll(bitmap, "Bitmap", "Format");
  gather(childrenOf(root, "Bitmap"), root, "Bitmaps", "Bitmap");
}

}  // namespace

std::vector<std::string> upgrade(BcfTopic& topic, BcfVersion version) {
  std::vector<std::string> losses;
  if (topic.version >= version) return losses;
  const BcfMarkup markup(topic);
  const bool from20 = topic.version == BcfVersion::k20;
  for (const ViewpointEntry& entry : markup.viewpoints()) {
    if (!entry.element.attribute("Guid")) setAttribute(entry.element, "Guid", entry.guid);
  }
  for (const auto& [file, guid] : markup.viewpointFiles()) {
    try {
      const BcfDocument viewpoint(topic.files.at(file), kViewpointRoot);
      if (!viewpoint.root().attribute("Guid")) setAttribute(viewpoint.root(), "Guid", guid);
      if (from20) viewpointTo21(viewpoint.root());
      if (version == BcfVersion::k30) viewpointTo30(viewpoint.root());
      topic.files[file] = viewpoint.print();
    } catch (const MalformedData&) {
      // It stays as it is, and is named when the topic is written.
    }
  }
  if (from20) markupTo21(markup, losses);
  if (version == BcfVersion::k30) markupTo30(markup, topic);
  topic.files[kMarkupFile] = markup.print();
  topic.version = version;
  return losses;
}

}  // namespace gangway::inline formats
