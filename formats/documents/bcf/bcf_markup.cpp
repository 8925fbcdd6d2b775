#include "formats/documents/bcf/bcf_markup.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/documents/bcf/bcf_schema.h"
#include "libbase/archive/member_names.h"
#include "libbase/bytes.h"

namespace gangway::inline formats {
namespace {

// In the order of their enumerators.
constexpr std::array<std::string_view, 3> kVersions{"2.0", "2.1", "3.0"};

void dropPrefix(pugi::xml_node element, const std::string& prefix) {
  if (const std::string name = element.name(); name.starts_with(prefix)) element.set_name(&name[prefix.size()]);
  for (const pugi::xml_node child : element.children()) dropPrefix(child, prefix);
}

std::vector<pugi::xml_node> joined(std::vector<pugi::xml_node> first, const std::vector<pugi::xml_node>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

std::string nameOf(BcfVersion version) { return std::string(kVersions.at(static_cast<std::size_t>(version))); }

std::optional<BcfVersion> bcfVersionNamed(std::string_view name) {
  for (std::size_t version = 0; version < kVersions.size(); ++version) {
    if (name.starts_with(kVersions[version])) return static_cast<BcfVersion>(version);
  }
  return std::nullopt;
}

std::string canonicalGuid(std::string_view text) {
  std::string guid = plainMemberName(trimmed(text));
  if (guid.starts_with('{') && guid.ends_with('}')) guid = guid.substr(1, guid.size() - 2);
  return isUuid(guid) ? guid : derivedUuid(text);
}

BcfDocument::BcfDocument(std::string_view bytes, const char* rootName) : XmlFile(bytes) {
  const std::string name = root().name();
  const std::string prefix = name.substr(0, name.find(':') + 1);
  if (!prefix.empty()) dropPrefix(root(), prefix);
  hadNamespace_ = root().remove_attribute("xmlns") || !prefix.empty();
  if (name != prefix + rootName) throw MalformedData(fmt::format("it is not a {}", rootName));
}

BcfMarkup::BcfMarkup(const BcfTopic& topic)
    : BcfDocument(topic.files.contains(kMarkupFile) ? topic.files.at(kMarkupFile) : "", "Markup"), source_(topic) {
  require(!this->topic().empty(), "it has no Topic");
  const std::string file = findFile(topic.files, "viewpoint.bcfv");
  if (file.empty()) return;
  const std::vector<ViewpointEntry> listed = viewpoints();
  if (std::ranges::any_of(listed, [](const ViewpointEntry& entry) { return entry.element.child("Viewpoint"); })) return;
  pugi::xml_node element = listed.empty() ? addViewpoint() : listed.front().element;
  setText(element.prepend_child("Viewpoint"), file);
  const std::string snapshot = findFile(topic.files, "snapshot.png");
  if (listed.empty() && !snapshot.empty()) setText(element.append_child("Snapshot"), snapshot);
}

std::vector<ViewpointEntry> BcfMarkup::viewpoints() const {
  std::vector<ViewpointEntry> entries;
  std::set<std::string> taken;
  for (const pugi::xml_node element :
       joined(childrenOf(topic().child("Viewpoints"), "ViewPoint"), childrenOf(root(), "Viewpoints"))) {
    ViewpointEntry entry{.element = element,
                         .file = findFile(source_.files, textOf(element.child("Viewpoint"))),
                         .snapshot = findFile(source_.files, textOf(element.child("Snapshot")))};
    std::string guid = trimmed(element.attribute("Guid").value());
    if (guid.empty() && !entry.file.empty()) {
      try {
        guid = XmlFile(source_.files.at(entry.file)).root().attribute("Guid").value();
      } catch (const MalformedData&) {
        // Whoever reads the viewpoint names the fault.
      }
    }
    entry.guid =
        guid.empty() ? derivedUuid(canonicalGuid(topic().attribute("Guid").value()), entry.file) : canonicalGuid(guid);
    if (!taken.insert(entry.guid).second) entry.guid = derivedUuid(entry.guid, std::to_string(entries.size()));
    entries.push_back(std::move(entry));
  }
  return entries;
}

std::map<std::string, std::string> BcfMarkup::viewpointFiles() const {
  std::map<std::string, std::string> guids;
  for (const ViewpointEntry& entry : viewpoints()) {
    if (!entry.file.empty()) guids.emplace(entry.file, entry.element.attribute("Guid").as_string(entry.guid.c_str()));
  }
  for (const auto& [name, contents] : source_.files) {
    if (plainMemberName(name).ends_with(".bcfv")) guids.emplace(name, derivedUuid(name, contents));
  }
  return guids;
}

std::vector<pugi::xml_node> BcfMarkup::comments() const {
  return joined(childrenOf(topic().child("Comments"), "Comment"), childrenOf(root(), "Comment"));
}

std::vector<pugi::xml_node> BcfMarkup::documents() const {
  if (source_.version == BcfVersion::k20) return childrenOf(topic(), "DocumentReferences");
  return allBelow(topic(), "DocumentReference");
}

pugi::xml_node BcfMarkup::addViewpoint() {
  if (source_.version != BcfVersion::k30) return addChild(root(), "Viewpoints", source_.version);
  return needChild(topic(), "Viewpoints", source_.version).append_child("ViewPoint");
}

pugi::xml_node BcfMarkup::addComment() {
  if (source_.version != BcfVersion::k30) return addChild(root(), "Comment", source_.version);
  return needChild(topic(), "Comments", source_.version).append_child("Comment");
}

pugi::xml_node BcfMarkup::addDocument() {
  if (source_.version == BcfVersion::k30)
    return needChild(topic(), "DocumentReferences", source_.version).append_child("DocumentReference");
  pugi::xml_node element = addChild(topic(), "DocumentReference", source_.version);
  if (source_.version == BcfVersion::k20) element.set_name("DocumentReferences");
  return element;
}

std::string findFile(const BcfFiles& files, const std::string& name) {
  if (name.empty() || files.contains(name)) return name;
  const std::string plain = plainMemberName(trimmed(name));
  for (const std::string& wanted : {plain, withoutFolders(plain)}) {
    for (const auto& file : files) {
      if (plainMemberName(file.first) == wanted) return file.first;
    }
  }
  return "";
}

std::string freeName(const BcfFiles& files, const std::string& name) {
  const std::string extension = std::filesystem::path(name).extension();
  std::string free = name;
  for (int number = 1; !findFile(files, free).empty(); ++number)
    free = fmt::format("{}{}{}", name.substr(0, name.size() - extension.size()), number, extension);
  return free;
}

std::string withoutFolders(const std::string& path) { return path.substr(path.find_last_of("/\\") + 1); }

void copyContents(pugi::xml_node from, pugi::xml_node to) {
  for (const pugi::xml_attribute attribute : from.attributes()) to.append_copy(attribute);
  for (const pugi::xml_node child : from.children()) to.append_copy(child);
}

}  // namespace gangway::inline formats
