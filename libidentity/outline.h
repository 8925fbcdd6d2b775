#pragma once

#include "libidentity/contents.h"
#include "libidentity/location.h"
#include "libidentity/sorted_index.h"

namespace gangway::identity {

/// A source's named groups and the parts in them, by which a group is known again. A group's path is given without the
/// source's name, and so starts with `/`.
class Outline {
 public:
  /// Throws FileError.
  Outline(const Store& store, const SourceRecord& source);
  Outline(const Outline&) = delete;
  Outline& operator=(const Outline&) = delete;

  [[nodiscard]] std::size_t size() const { return tree_.members.size(); }
  /// Absent if no group has that path.
  [[nodiscard]] std::optional<Evidence::OfGroup> evidenceOf(const std::string& path) const;
  /// A group keeps to its path unless its parts are now in another. It leaves Location::source to the caller.
  [[nodiscard]] Location find(const std::string& path, const Evidence::OfGroup& earlier,
                              const std::string& earlierSource) const;

 private:
  /// The first stands for the source, and is its own parent.
  struct Group {
    std::uint32_t parent = 0;
    std::uint32_t entry = 0;
    std::string path;
    /// Its parts, and those below it, in `members`.
    std::uint32_t first = 0;
    std::uint32_t parts = 0;
  };
  struct Member {
    Sample sample;
    std::uint32_t group = 0;
  };
  struct Tree {
    std::vector<Group> groups;
    std::vector<Member> members;
  };
  /// By group, how many of some samples it holds.
  using Votes = std::map<std::uint32_t, std::size_t>;

  static Tree read(const Store& store, const SourceRecord& source);
  static std::string_view pathOf(const Group& group) { return group.parts > 0 ? group.path : std::string_view(); }
  static std::uint64_t placeOf(const Member& member) { return member.sample.placeHash; }
  static std::uint64_t identifierOf(const Member& member) { return member.sample.identifierHash; }

  [[nodiscard]] Votes votesFor(const Contents& earlier, std::uint64_t earlierStem) const;
  [[nodiscard]] std::optional<std::uint32_t> heirOf(const Contents& earlier, const Votes& votes) const;

  std::uint64_t stem_;
  Tree tree_;
  SortedIndex<Group, pathOf> byPath_{tree_.groups};
  SortedIndex<Member, placeOf> byPlace_{tree_.members};
  SortedIndex<Member, identifierOf> byIdentifier_{tree_.members};
};

}  // namespace gangway::identity
