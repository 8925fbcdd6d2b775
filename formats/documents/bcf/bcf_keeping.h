#pragma once

#include "formats/documents/bcf/bcf.h"
#include "formats/documents/kept_topic.h"

namespace gangway::inline formats {

/// Topics as a views file keeps them. Their XML is in that file, and so are their other files while it has room, so
/// that a copy of it is whole. The rest lie in a folder beside it, named by their contents, and are never changed.
class TopicShelf {
 public:
  /// `kept` are the topics of `viewsFile`, and must outlive it.
  TopicShelf(const std::filesystem::path& viewsFile, std::vector<KeptTopic>& kept);

  /// FILE.attachments
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }

  /// Null if there is no such topic. It lasts until the next `put`.
  [[nodiscard]] KeptTopic* find(const std::string& guid);

  /// Adds the names of the files that are missing from the folder to `missing`. Throws FileError.
  [[nodiscard]] BcfTopic open(const KeptTopic& kept, std::vector<std::string>& missing);

  /// Only its markup, with nothing read from that.
  [[nodiscard]] static BcfTopic markupOf(const KeptTopic& kept);

  /// Replaces the files of the topic with that GUID, or adds it. Throws FileError.
  KeptTopic& put(const BcfTopic& topic);

  /// Forgets shared files that no topic has any more. Returns how many files `put` has laid in the folder.
  std::size_t close();

 private:
  [[nodiscard]] BcfFiles filesOf(const KeptTopic& kept, std::vector<std::string>& missing) const;
  KeptTopic& entryFor(const std::string& guid, const BcfFiles& files);
  KeptFile keep(const std::string& name, const std::string& contents);

  std::filesystem::path viewsFile_;
  std::filesystem::path folder_;
  std::vector<KeptTopic>& kept_;
  std::map<std::string, std::size_t> places_;
  /// Shared files that are open, by their entry's `guid`, and the reverse.
  std::map<std::string, std::shared_ptr<const BcfFiles>> shared_;
  std::map<std::shared_ptr<const BcfFiles>, std::string> sharedNames_;
  /// What the views file holds of XML, and of other files.
  std::array<std::size_t, 2> heldBytes_{};
  std::size_t laidBeside_ = 0;
};

}  // namespace gangway::inline formats
