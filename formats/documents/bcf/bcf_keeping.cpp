#include "formats/documents/bcf/bcf_keeping.h"

#include <fmt/core.h>
#include <utf8.h>

#include <algorithm>
#include <boost/archive/iterators/binary_from_base64.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <set>

#include "formats/documents/bcf/bcf_markup.h"
#include "libbase/archive/member_names.h"
#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libbase/text/html.h"

namespace gangway::inline formats {
namespace {

namespace fs = std::filesystem;
namespace iterators = boost::archive::iterators;

/// The views file is read and written whole for each view that is saved. XML, without which a topic is nothing, may
/// fill a good part of what that file may hold. Other files get room for a review's hundred snapshots.
constexpr std::array<std::size_t, 2> kRoomBytes{std::size_t{256} << 20, std::size_t{16} << 20};

/// An index of kRoomBytes.
std::size_t roomOf(const std::string& name) {
  const std::set<fs::path> xml{".bcf", ".bcfv", ".bcfp", ".version", ".xml", ".xsd"};
  return xml.contains(fs::path(plainMemberName(name)).extension()) ? 0 : 1;
}

/// Throws MalformedData.
std::string fromBase64(std::string digits) {
  using Decoded = iterators::transform_width<iterators::binary_from_base64<const char*>, 8, 6>;
  const std::size_t sizeBytes = (digits.find_last_not_of('=') + 1) * 3 / 4;
  digits.resize((digits.size() + 3) / 4 * 4, '=');
  try {
    return std::string(Decoded(digits.data()), Decoded(digits.data() + digits.size())).substr(0, sizeBytes);
  } catch (const iterators::dataflow_exception&) {
    throw MalformedData("one of its files is not in base64");
  }
}

std::string nameBeside(const std::string& contents) {
  return fmt::format("{:016x}{:016x}", hashOf(contents), hashOf(contents, 1));
}

/// Nothing unless the folder has that file, as it was written.
std::optional<std::string> readBeside(const fs::path& folder, const std::string& name) {
  std::error_code ignored;
  if (name.find('/') != std::string::npos || !fs::is_regular_file(folder / name, ignored)) return std::nullopt;
  const File file = File::openToRead(folder / name);
  std::string contents(file.sizeBytes(), '\0');
  file.read(0, std::as_writable_bytes(std::span(contents)));
  return nameBeside(contents) == name ? std::optional(std::move(contents)) : std::nullopt;
}

}  // namespace

TopicShelf::TopicShelf(const fs::path& viewsFile, std::vector<KeptTopic>& kept)
    : viewsFile_(viewsFile), folder_(fs::weakly_canonical(viewsFile).string() + ".attachments"), kept_(kept) {
  for (std::size_t place = 0; place < kept.size(); ++place) {
    places_.emplace(kept[place].guid, place);
    for (const KeptFile& file : kept[place].files) heldBytes_.at(roomOf(file.name)) += file.data.size();
  }
}

KeptTopic* TopicShelf::find(const std::string& guid) {
  const auto found = places_.find(guid);
  return found == places_.end() || kept_[found->second].version.empty() ? nullptr : &kept_[found->second];
}

BcfTopic TopicShelf::open(const KeptTopic& kept, std::vector<std::string>& missing) {
  try {
    const std::optional<BcfVersion> version = bcfVersionNamed(kept.version);
    if (!version) throw MalformedData("its version is not 2.0, 2.1 or 3.0");
    BcfTopic topic{*version, filesOf(kept, missing)};
    for (const std::string& name : kept.shared) {
      if (!places_.contains(name)) continue;
      std::shared_ptr<const BcfFiles>& files = shared_[name];
      if (!files) files = std::make_shared<const BcfFiles>(filesOf(kept_[places_.at(name)], missing));
      sharedNames_[files] = name;
      topic.shared.push_back(files);
    }
    return understood(std::move(topic));
  } catch (const MalformedData& fault) {
    throw FileError(viewsFile_, fmt::format("the topic {} cannot be read, as {}", kept.guid, fault.what()),
                    "import its BCF file again");
  }
}

BcfTopic TopicShelf::markupOf(const KeptTopic& kept) {
  BcfTopic topic{bcfVersionNamed(kept.version).value_or(BcfVersion::k21)};
  for (const KeptFile& file : kept.files) {
    if (file.name == kMarkupFile && file.form == KeptFile::Form::kText) topic.files[file.name] = file.data;
  }
  return topic;
}

KeptTopic& TopicShelf::put(const BcfTopic& topic) {
  std::vector<std::string> shared;
  for (const auto& files : topic.shared) {
    std::string& name = sharedNames_[files];
    if (name.empty()) {
      std::uint64_t hash = 0;
      for (const auto& file : *files) hash = hashOf(file.second, hashOf(file.first, hash));
      name = entryFor(fmt::format("{:016x}", hash), *files).guid;
    }
    if (std::ranges::find(shared, name) == shared.end()) shared.push_back(name);
  }
  KeptTopic& kept = entryFor(topic.guid, topic.files);
  kept.version = nameOf(topic.version);
  kept.shared = std::move(shared);
  return kept;
}

std::size_t TopicShelf::close() {
  std::set<std::string> used;
  for (const KeptTopic& kept : kept_) used.insert(kept.shared.begin(), kept.shared.end());
  std::erase_if(kept_, [&](const KeptTopic& kept) { return kept.version.empty() && !used.contains(kept.guid); });
  places_.clear();
  return laidBeside_;
}

BcfFiles TopicShelf::filesOf(const KeptTopic& kept, std::vector<std::string>& missing) const {
  BcfFiles files;
  for (const KeptFile& file : kept.files) {
    if (file.form != KeptFile::Form::kBeside) {
      files[file.name] = file.form == KeptFile::Form::kText ? file.data : fromBase64(file.data);
    } else if (std::optional<std::string> contents = readBeside(folder_, file.data)) {
      files[file.name] = std::move(*contents);
    } else {
      missing.push_back(file.name);
    }
  }
  return files;
}

KeptTopic& TopicShelf::entryFor(const std::string& guid, const BcfFiles& files) {
  const auto [place, added] = places_.emplace(guid, kept_.size());
  KeptTopic& kept = added ? kept_.emplace_back(KeptTopic{guid}) : kept_[place->second];
  for (const KeptFile& file : kept.files) heldBytes_.at(roomOf(file.name)) -= file.data.size();
  kept.files.clear();
  for (const auto& [name, contents] : files) {
    kept.files.push_back(keep(name, contents));
    heldBytes_.at(roomOf(name)) += kept.files.back().data.size();
  }
  return kept;
}

KeptFile TopicShelf::keep(const std::string& name, const std::string& contents) {
  const std::size_t room = roomOf(name);
  if (heldBytes_.at(room) + contents.size() / 3 * 4 <= kRoomBytes.at(room)) {
    const bool text = contents.find('\0') == std::string::npos && utf8::is_valid(contents.begin(), contents.end());
    return text ? KeptFile{name, KeptFile::Form::kText, contents}
                : KeptFile{name, KeptFile::Form::kBase64, base64Of(contents)};
  }
  const std::string beside = nameBeside(contents);
  if (!readBeside(folder_, beside)) {
    // Writing the file then says what is wrong.
    std::error_code ignored;
    fs::create_directory(folder_, ignored);
    writeFileAtomically(folder_ / beside, contents);
  }
  ++laidBeside_;
  return {name, KeptFile::Form::kBeside, beside};
}

}  // namespace gangway::inline formats
