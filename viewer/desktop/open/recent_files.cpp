#include "viewer/desktop/open/recent_files.h"

#include <fstream>
#include <iomanip>
#include <sstream>

#include "libbase/file.h"

namespace gangway::viewer::desktop {

// An entry is a count of paths, then its units, its up axis, the paths and any encoding, each in quotes.

std::vector<OpenRequest> readRecentFiles(const std::filesystem::path& list) {
  std::vector<OpenRequest> requests;
  std::ifstream in(list);
  for (std::size_t count = 0; requests.size() < kMostRecentFiles && in >> count && count > 0;) {
    OpenRequest request;
    in >> std::quoted(request.units) >> std::quoted(request.up);
    while (in && request.paths.size() < count) in >> request.paths.emplace_back();
    if (in.peek() == ' ') in >> std::quoted(request.encoding);
    if (in) requests.push_back(std::move(request));
  }
  return requests;
}

void addRecentFile(const std::filesystem::path& list, const OpenRequest& request) {
  std::vector<OpenRequest> requests = readRecentFiles(list);
  std::erase_if(requests, [&](const OpenRequest& earlier) { return earlier.paths == request.paths; });
  requests.insert(requests.begin(), request);
  requests.resize(std::min(requests.size(), kMostRecentFiles));
  std::ostringstream out;
  for (const OpenRequest& each : requests) {
    out << each.paths.size() << ' ' << std::quoted(each.units) << ' ' << std::quoted(each.up);
    for (const std::filesystem::path& path : each.paths) out << ' ' << path;
    if (!each.encoding.empty()) out << ' ' << std::quoted(each.encoding);
    out << '\n';
  }
  // If the folder cannot be made, writing fails and says why.
  std::error_code ignored;
  std::filesystem::create_directories(list.parent_path(), ignored);
  writeFileAtomically(list, out.str());
}

}  // namespace gangway::viewer::desktop
