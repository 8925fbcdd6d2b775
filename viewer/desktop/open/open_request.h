#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace gangway::viewer::desktop {

/// What the user wants to see: one store, or CAD files and folders.
struct OpenRequest {
  std::vector<std::filesystem::path> paths;
  /// The values of `pack --units`, `--up` and `--encoding`. Empty leaves them out.
  std::string units;
  std::string up;
  std::string encoding;

  /// Whether it names one file that has a store's extension or its first bytes.
  [[nodiscard]] bool namesStore() const;
  /// As in "plant.gway" or "piping.rvm and 2 more".
  [[nodiscard]] std::string title() const;
  /// With paths that are absolute, in order, and have no closing slash, so that a model has one name.
  [[nodiscard]] OpenRequest normalised() const;

  bool operator==(const OpenRequest&) const = default;
};

/// By its extension.
[[nodiscard]] bool namesBcf(const std::filesystem::path& file);

/// The viewer's folders, by the XDG Base Directory Specification.
struct UserFolders {
  /// For stores that can be packed again.
  std::filesystem::path cache;
  /// For the list of recent files.
  std::filesystem::path state;
  /// For the views of the stores in the cache, which must outlast it.
  std::filesystem::path data;
};

[[nodiscard]] UserFolders userFolders();

/// A file name that stands for the request's paths, such as "piping-1f3a09c2d4e5b677".
[[nodiscard]] std::string cacheNameOf(const OpenRequest& request);

}  // namespace gangway::viewer::desktop
