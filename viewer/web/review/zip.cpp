// The page makes zip files, since libarchive would double this program's size.

#include "libbase/archive/zip_file.h"
#include "viewer/web/core/host.h"

namespace gangway::inline base {

void writeZip(const std::filesystem::path& file, const std::vector<std::pair<std::string, std::string>>& entries) {
  for (const auto& [name, contents] : entries)
    viewer::web::tell("zipEntry", {{"name", name}}, std::as_bytes(std::span(contents)));
  viewer::web::tell("zip", {{"name", file.string()}});
}

}  // namespace gangway::inline base
