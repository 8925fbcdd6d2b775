#pragma once

#include <memory>
#include <optional>

#include "viewer/desktop/open/pack_job.h"

namespace gangway::inline formats {
class Store;
}

namespace gangway::viewer::desktop {

/// Turns a request into an open store, by way of the cache if it names CAD files. It keeps the list of recent files.
class Opener {
 public:
  struct Opened {
    std::shared_ptr<const Store> store;
    OpenRequest request;
    /// Empty for the one beside the store.
    std::filesystem::path viewsFile;
    /// What the packer had to say.
    std::vector<std::string> messages;
  };

  /// `program` is gangway. `allowedFolders` are those of `pack --allow-folder`.
  Opener(std::filesystem::path program, UserFolders folders, std::vector<std::filesystem::path> allowedFolders = {});

  /// Begins to open it, in place of any other. Throws FileError.
  void open(const OpenRequest& request);
  /// Returns the store once it is ready. Throws std::runtime_error, with the cause, if it never will be.
  [[nodiscard]] std::optional<Opened> poll();
  void cancel();

  /// Null unless it is packing.
  [[nodiscard]] const PackJob* packing() const { return job_.get(); }
  /// Whether `poll` has a store to return.
  [[nodiscard]] bool ready() const { return ready_.has_value(); }
  [[nodiscard]] const OpenRequest& request() const { return request_; }
  [[nodiscard]] const std::vector<OpenRequest>& recent() const { return recent_; }

 private:
  [[nodiscard]] std::filesystem::path cachedStore() const;
  [[nodiscard]] std::filesystem::path keepViewsOutOfCache() const;
  void remember();

  std::filesystem::path program_;
  UserFolders folders_;
  std::vector<std::filesystem::path> allowedFolders_;
  std::vector<OpenRequest> recent_;
  OpenRequest request_;
  std::unique_ptr<PackJob> job_;
  std::optional<Opened> ready_;
};

}  // namespace gangway::viewer::desktop
