#include "formats/documents/bcf/bcf_shared.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/documents/bcf/bcf_markup.h"
#include "formats/documents/bcf/bcf_schema.h"
#include "formats/documents/bcf/bcf_upgrade.h"
#include "libbase/archive/member_names.h"
#include "libbase/bytes.h"

namespace gangway::inline formats {
namespace {

constexpr const char* kVersionFile = "bcf.version";
constexpr const char* kProjectFile = "project.bcfp";
constexpr const char* kExtensionsFile = "extensions.xml";

/// Adds to the lists of `to` the entries that only those of `from` have. Returns whether there were any.
bool joinLists(pugi::xml_node to, pugi::xml_node from) {
  const auto keyOf = [](pugi::xml_node entry) { return entry.attribute("Guid").value() + trimmed(textOf(entry)); };
  bool grown = false;
  for (const pugi::xml_node list : from.children()) {
    std::set<std::string> known;
    for (const pugi::xml_node entry : to.child(list.name()).children()) known.insert(keyOf(entry));
    for (const pugi::xml_node entry : list.children()) {
      if (entry.type() != pugi::node_element || !known.insert(keyOf(entry)).second) continue;
      needChild(to, list.name(), BcfVersion::k30).append_copy(entry);
      grown = true;
    }
  }
  return grown;
}

/// The values that `topic` uses, as the lists of an extensions file.
void addValuesOf(const BcfTopic& topic, pugi::xml_node lists) {
  const BcfMarkup markup(topic);
  const pugi::xml_node element = markup.topic();
  const auto add = [&](const char* list, const char* item, const std::string& text) {
    if (!trimmed(text).empty()) setText(needChild(lists, list, BcfVersion::k30).append_child(item), text);
  };
  add("TopicTypes", "TopicType", element.attribute("TopicType").value());
  add("TopicStatuses", "TopicStatus", element.attribute("TopicStatus").value());
  add("Priorities", "Priority", textOf(element.child("Priority")));
  for (const pugi::xml_node label : element.child("Labels").children()) add("TopicLabels", "TopicLabel", textOf(label));
  add("Users", "User", textOf(element.child("AssignedTo")));
  add("SnippetTypes", "SnippetType", element.child("BimSnippet").attribute("SnippetType").value());
  add("Stages", "Stage", textOf(element.child("Stage")));
}

/// The files that `topics` refer to, by their plain names without folders.
std::set<std::string> documentsOf(const std::vector<BcfTopic>& topics) {
  std::set<std::string> names;
  for (const BcfTopic& topic : topics) {
    try {
      const BcfMarkup markup(topic);
      for (const char* name : {"Reference", "ReferencedDocument", "DocumentGuid"}) {
        for (const pugi::xml_node element : allBelow(markup.root(), name))
          names.insert(withoutFolders(plainMemberName(trimmed(textOf(element)))));
      }
    } catch (const MalformedData&) {
      // A topic that is not going out need not be whole.
    }
  }
  return names;
}

BcfFiles without(BcfFiles files, const std::set<std::string>& documents) {
  const auto withheld = [&](const std::string& name) {
    return documents.contains(withoutFolders(plainMemberName(name)));
  };
  const std::size_t count = std::erase_if(files, [&](const auto& file) { return withheld(file.first); });
  const std::string name = findFile(files, kDocumentsFile);
  if (count == 0 || name.empty()) return files;
  try {
    const XmlFile list(files.at(name));
    for (const pugi::xml_node entry : allBelow(list.root(), "Document")) {
      if (withheld(entry.attribute("Guid").value())) removeNode(entry);
    }
    files[name] = list.print();
  } catch (const MalformedData&) {
    // It is named when the files are gathered.
  }
  return files;
}

class Gatherer {
 public:
  Gatherer(std::vector<BcfTopic>& topics, std::vector<std::string>& changes)
      : topics_(topics), version_(topics.empty() ? BcfVersion::k21 : topics.front().version), changes_(changes) {}

  BcfFiles gather() {
    // The archive that each topic last came in goes before those that it came in earlier.
    std::set<const BcfFiles*> seen;
    for (const bool latest : {true, false}) {
      for (const BcfTopic& topic : topics_) {
        for (const auto& files : topic.shared) {
          if ((files == topic.shared.front()) != latest || !seen.insert(files.get()).second) continue;
          for (const auto& [name, contents] : *files) add(name, contents, *files, latest);
        }
      }
    }
    const XmlFile version("<Version/>");
    setAttribute(version.root(), "VersionId", nameOf(version_));
    if (version_ != BcfVersion::k30) setText(version.root().append_child("DetailedVersion"), nameOf(version_));
    files_.emplace(kVersionFile, version.print());
    if (version_ == BcfVersion::k30) listValuesInUse();
    return std::move(files_);
  }

 private:
  void add(const std::string& name, const std::string& contents, const BcfFiles& from, bool latest) {
    const std::string plain = plainMemberName(name);
    try {
      if (plain == kVersionFile) return addVersion(contents);
      if (plain == kProjectFile) return addProject(contents);
      if (version_ == BcfVersion::k30 && plain == kExtensionsFile) return addLists(plain, contents, "Extensions");
      if (version_ == BcfVersion::k30 && plain == kDocumentsFile) return addLists(plain, contents, "DocumentInfo");
    } catch (const MalformedData& fault) {
      changes_.push_back(fmt::format("{} goes as {}.damaged: {}", name, name, fault.what()));
      files_.emplace(name + ".damaged", contents);
      return;
    }
    const auto [known, added] = files_.emplace(name, contents);
    if (added || known->second == contents || !latest) return;
    const std::string other = fmt::format("{:016x}/{}", hashOf(contents), name);
    if (files_.emplace(other, contents).second)
      changes_.push_back(fmt::format("Two different files are named {}, so one goes as {}", name, other));
    for (BcfTopic& topic : topics_) {
      if (!topic.shared.empty() && topic.shared.front().get() == &from) redirect(topic, plain, other);
    }
  }

  static void redirect(BcfTopic& topic, const std::string& plain, const std::string& to) {
    const BcfMarkup markup(topic);
    for (const char* name : {"Reference", "ReferencedDocument"}) {
      for (const pugi::xml_node element : allBelow(markup.root(), name)) {
        const std::string path = plainMemberName(trimmed(textOf(element)));
        if (path != "../" + plain && path != "/" + plain && (path != plain || !findFile(topic.files, path).empty()))
          continue;
        setText(element, "../" + to);
        topic.files[kMarkupFile] = markup.print();
      }
    }
  }

  void addVersion(const std::string& contents) {
    const BcfDocument document(contents, "Version");
    const bool fits = version_ != BcfVersion::k30 || !document.root().child("DetailedVersion");
    if (fits && !document.mended() && document.root().attribute("VersionId").value() == nameOf(version_))
      files_.emplace(kVersionFile, contents);
  }

  void addProject(const std::string& contents) {
    const XmlFile document(contents);
    pugi::xml_node root = document.root();
    const pugi::xml_node project = root.child("Project");
    const std::string id = project.attribute("ProjectId").value();
    if (files_.contains(kProjectFile)) {
      if (projects_.insert(id).second)
        changes_.push_back(fmt::format("A BCF file has one project, so '{}' ({}) is left out",
                                       trimmed(textOf(project.child("Name"))), id));
      return;
    }
    const char* rootName = version_ == BcfVersion::k30 ? "ProjectInfo" : "ProjectExtension";
    const bool converted = root.name() != std::string_view(rootName);
    if (converted && !project) return;
    if (converted) root.set_name(rootName);
    if (converted && version_ == BcfVersion::k30) root.remove_child("ExtensionSchema");
    projects_.insert(id);
    put(kProjectFile, document, converted || !document.wellFormed() ? document.print() : contents);
  }

  void addLists(const std::string& name, const std::string& contents, const char* rootName) {
    const BcfDocument document(contents, rootName);
    if (!files_.contains(name)) return put(name, document, document.mended() ? document.print() : contents);
    const XmlFile known(files_.at(name));
    if (joinLists(known.root(), document.root())) put(name, known, known.print());
  }

  /// `bytes` are those of `document`, and go as they are if it keeps to its schema.
  void put(const std::string& name, const XmlFile& document, const std::string& bytes) {
    std::vector<std::string> forced;
    if (version_ != BcfVersion::k20) forced = conform(document.root(), version_, timeNow(), name);
    for (const std::string& change : forced)
      changes_.push_back(fmt::format("To keep to BCF {}, in {}, {}", nameOf(version_), name, change));
    files_[name] = forced.empty() ? bytes : document.print();
  }

  /// Version 3.0 demands the file. A topic that came with one is left to it.
  void listValuesInUse() {
    const XmlFile used("<Extensions/>");
    for (const BcfTopic& topic : topics_) {
      if (topic.hasNewValues || topic.shared.empty() || findFile(*topic.shared.front(), kExtensionsFile).empty())
        addValuesOf(topic, used.root());
    }
    const bool given = !files_.emplace(kExtensionsFile, XmlFile("<Extensions/>").print()).second;
    const XmlFile lists(files_.at(kExtensionsFile));
    if (!joinLists(lists.root(), used.root())) return;
    files_[kExtensionsFile] = lists.print();
    if (given) changes_.push_back(fmt::format("{} gains the values that the topics now use", kExtensionsFile));
  }

  std::vector<BcfTopic>& topics_;
  BcfVersion version_;
  std::vector<std::string>& changes_;
  BcfFiles files_;
  std::set<std::string> projects_;
};

}  // namespace

BcfFiles sharedFilesOf(std::vector<BcfTopic>& topics, std::vector<std::string>& changes) {
  return Gatherer(topics, changes).gather();
}

void withholdDocumentsOf(const std::vector<BcfTopic>& others, std::vector<BcfTopic>& topics) {
  std::set<std::string> documents = documentsOf(others);
  if (documents.empty()) return;
  for (const std::string& name : documentsOf(topics)) documents.erase(name);
  std::map<std::shared_ptr<const BcfFiles>, std::shared_ptr<const BcfFiles>> thinned;
  for (BcfTopic& topic : topics) {
    for (std::shared_ptr<const BcfFiles>& files : topic.shared) {
      std::shared_ptr<const BcfFiles>& thin = thinned[files];
      if (!thin) thin = std::make_shared<const BcfFiles>(without(*files, documents));
      files = thin;
    }
  }
}

}  // namespace gangway::inline formats
