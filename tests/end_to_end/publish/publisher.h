#pragma once

#include <map>

#include "tests/end_to_end/views/project.h"

namespace gangway {

/// The contents of all files below a folder, by their paths within it.
using Files = std::map<std::string, std::string>;
[[nodiscard]] Files filesIn(const std::filesystem::path& folder);

/// A project with a stand-in for the web viewer.
class Publisher : public Project {
 public:
  Publisher();

  /// The words that publish the store to `site`, or with --single to `single`.
  [[nodiscard]] Words command(const Words& flags = {}) const;
  [[nodiscard]] Outcome attempt(const Words& flags = {}) const { return runProgram(command(flags)); }
  /// It must succeed. Returns the report.
  Json publish(Words flags = {}) const;  // NOLINT(modernize-use-nodiscard)

  [[nodiscard]] std::filesystem::path site() const { return *this / "site"; }
  [[nodiscard]] std::filesystem::path single() const { return *this / "one.html"; }
};

/// What a browser makes of a published page. It follows the page's addresses, and fails the test if one is broken.
class Visit {
 public:
  /// `page` is the text of one that lies, or once lay, in `folder`.
  Visit(std::filesystem::path folder, const std::string& page);
  explicit Visit(const std::filesystem::path& page) : Visit(page.parent_path(), contentsOf(page)) {}

  [[nodiscard]] const Json& publication() const { return publication_; }
  [[nodiscard]] std::string fetch(const std::string& address) const;
  /// Of all the chunks that the page leads to.
  [[nodiscard]] std::filesystem::path store() const { return scratch_ / "seen.gway"; }
  /// The page, and all that it leads to, decoded and decompressed.
  [[nodiscard]] std::string everyByte() const;

 private:
  void gatherChunks(const std::string& header) const;

  std::filesystem::path folder_;
  std::string page_;
  Json publication_;
  TemporaryFolder scratch_;
};

/// Of every file below the folder, with chunks decompressed.
[[nodiscard]] std::string everyByteIn(const std::filesystem::path& folder);

[[nodiscard]] inline bool holds(const std::string& text, const std::string& piece) {
  return text.find(piece) != std::string::npos;
}

}  // namespace gangway
