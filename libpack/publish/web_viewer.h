#pragma once

#include <filesystem>
#include <map>
#include <string>

namespace gangway::packing {

/// The built web viewer, read whole, so that a later build or upgrade cannot mix two of them.
struct WebViewer {
  /// Where each page is given its publication. It is in each once.
  static constexpr std::string_view kMarker = "<!--publication-->";

  std::string page;
  /// The same with the whole program in it.
  std::string singlePage;
  /// By their paths in a site, which begin with "program/".
  std::map<std::string, std::string> program;
};

/// The one that GANGWAY_WEB names, or else ../share/gangway/web from the program. Throws FileError, which says how to
/// get it.
[[nodiscard]] WebViewer findWebViewer();

}  // namespace gangway::packing
