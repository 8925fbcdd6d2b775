#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "formats/documents/bcf/bcf_issue.h"
#include "formats/documents/bcf/bcf_markup.h"
#include "formats/documents/bcf/bcf_schema.h"
#include "formats/documents/bcf/bcf_viewpoint.h"
#include "libbase/archive/member_names.h"
#include "libbase/archive/zip_file.h"
#include "libbase/bytes.h"
#include "libbase/file_error.h"

namespace gangway::inline formats {
namespace {

std::optional<ViewExtras> extrasOf(const std::string& viewpoint, BcfTopic& topic) {
  const auto file = topic.files.find(extrasFileOf(viewpoint));
  try {
    if (file != topic.files.end()) return parseExtras(file->second);
  } catch (const MalformedData& fault) {
    topic.faults.push_back(fmt::format("{}: {}, so its markup is not shown", file->first, fault.what()));
  }
  return std::nullopt;
}

void readViewpoints(const BcfMarkup& markup, BcfTopic& topic) {
  for (const ViewpointEntry& entry : markup.viewpoints()) {
    const std::string name = trimmed(textOf(entry.element.child("Viewpoint")));
    if (name.empty()) continue;
    std::vector<std::string> faults;
    try {
      require(!entry.file.empty(), "it is missing");
      topic.viewpoints.push_back(readViewpoint(BcfDocument(topic.files.at(entry.file), kViewpointRoot).root(), faults));
      topic.viewpoints.back().guid = entry.guid;
      topic.viewpoints.back().snapshot = entry.snapshot;
      topic.viewpoints.back().extras = extrasOf(entry.guid, topic);
    } catch (const MalformedData& fault) {
      faults.push_back(fmt::format("{}, so this viewpoint is not shown", fault.what()));
    }
    for (const std::string& fault : std::set(faults.begin(), faults.end()))
      topic.faults.push_back(fmt::format("{}: {}", name, fault));
  }
}

bool isBare(const BcfMarkup& markup, const BcfTopic& topic) {
  const std::set<std::string> own{"Title",       "Index", "CreationDate",    "CreationAuthor",
                                  "Description", "Guid",  "TopicType=Issue", "TopicStatus=Open"};
  for (const pugi::xml_node child : markup.topic().children()) {
    if (!own.contains(child.name())) return false;
  }
  for (const pugi::xml_attribute attribute : markup.topic().attributes()) {
    if (!own.contains(attribute.name()) && !own.contains(fmt::format("{}={}", attribute.name(), attribute.value())))
      return false;
  }
  const std::vector<ViewpointEntry> entries = markup.viewpoints();
  const auto others = std::ranges::count_if(markup.root().children(), [](pugi::xml_node child) {
    return child.name() != std::string_view("Header") && child.name() != std::string_view("Topic");
  });
  return others == 1 && entries.size() == 1 && entries[0].guid == ownViewpointGuid(topic.guid) &&
         topic.files.size() == (entries[0].snapshot.empty() ? 2 : 3);
}

/// For an archive that does not state it.
BcfVersion likelyVersion(const BcfFiles& files) {
  for (const auto& [name, contents] : files) {
    if (name != kMarkupFile && !name.ends_with(".bcfv")) continue;
    const auto has = [&text = contents](const char* piece) { return text.find(piece) != std::string::npos; };
    if (has("<ViewPoint") || has("<Comments")) return BcfVersion::k30;
    if (has("<VerbalStatus") || has(" Visible=") || has(" Selected=")) return BcfVersion::k20;
  }
  return BcfVersion::k21;
}

std::optional<BcfVersion> statedVersion(const BcfFiles& shared) {
  const std::string name = findFile(shared, "bcf.version");
  try {
    if (name.empty()) return std::nullopt;
    return bcfVersionNamed(trimmed(XmlFile(shared.at(name)).root().attribute("VersionId").value()) + ".0");
  } catch (const MalformedData&) {
    return std::nullopt;
  }
}

/// An archive's files, by the folder of their topic. Those of no topic are under the empty name.
std::map<std::string, BcfFiles> foldersOf(const std::filesystem::path& file, std::vector<std::string>& faults) {
  ZipReader zip(file);
  std::vector<std::string> names = zip.namesAsWritten();
  std::erase_if(names, [](const std::string& name) { return name.starts_with("__MACOSX/"); });
  // Only so much is read, and attachments must not crowd out the topics.
  std::stable_partition(names.begin(), names.end(),
                        [](const std::string& name) { return plainMemberName(name).find("bcf") != std::string::npos; });
  const auto folderOf = [](const std::string& name) { return name.substr(0, name.rfind('/') + 1); };
  std::map<std::string, BcfFiles> folders;
  // A folder that was zipped whole is around all the rest.
  std::string top;
  for (const std::string& name : names) {
    const std::string plain = plainMemberName(name);
    if (plain.ends_with(std::string("/") + kMarkupFile)) folders[plainMemberName(folderOf(name))];
    if (withoutFolders(plain) == "bcf.version") top = folderOf(name);
  }
  for (const std::string& name : names) {
    std::string folder = folderOf(name);
    while (!folder.empty() && !folders.contains(plainMemberName(folder)))
      folder = folderOf(folder.substr(0, folder.size() - 1));
    const std::size_t skipped = folder.empty() && name.starts_with(top) ? top.size() : folder.size();
    std::string inside = name.substr(skipped);
    if (plainMemberName(inside) == kMarkupFile) inside = kMarkupFile;
    try {
      require(!inside.empty() && !inside.starts_with('/') && ("/" + inside).find("/../") == std::string::npos,
              "its name leads out of the archive");
      folders[plainMemberName(folder)].emplace(inside, zip.read(name).value_or(""));
    } catch (const MalformedData& fault) {
      faults.push_back(fmt::format("{} is left out: {}", name, fault.what()));
    }
  }
  return folders;
}

std::vector<BcfTopic> topicsOf(const std::filesystem::path& file, std::vector<std::string>& faults) {
  std::map<std::string, BcfFiles> folders = foldersOf(file, faults);
  const auto shared = std::make_shared<const BcfFiles>(std::move(folders[""]));
  folders.erase("");
  const std::optional<BcfVersion> version = statedVersion(*shared);
  std::multimap<double, BcfTopic> indexed;
  for (auto& [folder, files] : folders) {
    try {
      BcfTopic topic{version ? *version : likelyVersion(files), std::move(files), {shared}};
      const BcfMarkup markup(topic);
      if (trimmed(markup.topic().attribute("Guid").value()).empty()) {
        const std::string guid = canonicalGuid(withoutFolders(folder.substr(0, folder.size() - 1)));
        setAttribute(markup.topic(), "Guid", guid);
        topic.files[kMarkupFile] = markup.print();
        faults.push_back(fmt::format("The topic in {} has no Guid, and is given {}", folder, guid));
      }
      indexed.emplace(numberIn(textOf(markup.topic().child("Index"))).value_or(0), understood(std::move(topic)));
    } catch (const MalformedData& fault) {
      faults.push_back(fmt::format("{}{} is left out: {}", folder, kMarkupFile, fault.what()));
    }
  }
  if (indexed.empty()) throw MalformedData(faults.empty() ? "it holds no BCF topic" : faults.front());
  std::vector<BcfTopic> topics;
  topics.reserve(indexed.size());
  for (auto& entry : indexed) topics.push_back(std::move(entry.second));
  return topics;
}

}  // namespace

BcfTopic understood(BcfTopic given) {
  BcfTopic topic{given.version, std::move(given.files), std::move(given.shared)};
  const BcfMarkup markup(topic);
  const auto field = [](pugi::xml_node parent, const char* name) { return trimmed(textOf(parent.child(name))); };
  const pugi::xml_node element = markup.topic();
  topic.guid = canonicalGuid(element.attribute("Guid").value());
  topic.title = field(element, "Title");
  topic.description = textOf(element.child("Description"));
  topic.author = field(element, "CreationAuthor");
  topic.created = field(element, "CreationDate");
  topic.touched = momentOf(field(element, "ModifiedDate"));
  if (!topic.touched) topic.touched = momentOf(topic.created);
  topic.issue = issueIn(markup);
  for (const pugi::xml_node model : allBelow(markup.root().child("Header"), "File")) {
    for (const char* name : {"Filename", "Reference"}) {
      if (model.child(name)) topic.models.push_back(withoutFolders(field(model, name)));
    }
  }
  readViewpoints(markup, topic);
  topic.bare = isBare(markup, topic);
  return topic;
}

std::vector<BcfTopic> readBcf(const std::filesystem::path& file, std::vector<std::string>* faults) {
  std::vector<std::string> unheard;
  try {
    return topicsOf(file, faults != nullptr ? *faults : unheard);
  } catch (const MalformedData& fault) {
    throw FileError(file, fault.what(), "export it again as BCF 2.1");
  }
}

}  // namespace gangway::inline formats
