#pragma once

#include <optional>
#include <string_view>

#include "libbase/process/child.h"
#include "viewer/desktop/open/open_request.h"

namespace gangway::viewer::desktop {

/// `gangway pack`, running as a child. It never outlives the viewer.
class PackJob {
 public:
  enum class Outcome { kRunning, kPacked, kFailed, kCancelled };

  /// Packs `request` into `store`, and keeps the work beside it, so that unchanged sources are not read again.
  /// Throws FileError.
  PackJob(const std::filesystem::path& program, const OpenRequest& request, const std::filesystem::path& store,
          const std::vector<std::filesystem::path>& allowedFolders);
  PackJob(const PackJob&) = delete;
  PackJob& operator=(const PackJob&) = delete;
  /// Cancels it, and waits.
  ~PackJob();

  /// Takes in what the child has said. It does not wait.
  Outcome poll();
  /// Asks the child to stop. `poll` tells when it has.
  void cancel();

  [[nodiscard]] bool cancelling() const { return cancelling_; }
  /// The current stage in words, and how much of it is done, from 0 to 1.
  [[nodiscard]] const std::string& stage() const { return stage_; }
  [[nodiscard]] float share() const { return share_; }
  /// The child's latest warnings and errors.
  [[nodiscard]] const std::vector<std::string>& messages() const { return messages_; }

 private:
  void readLines();
  void takeLine(std::string_view line);

  Descriptor pipe_;
  std::optional<Child> child_;
  Outcome outcome_ = Outcome::kRunning;
  bool cancelling_ = false;
  std::string unread_;
  std::string stage_ = "starting";
  float share_ = 0;
  std::vector<std::string> messages_;
};

}  // namespace gangway::viewer::desktop
