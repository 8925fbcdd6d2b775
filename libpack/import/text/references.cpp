#include "libpack/import/text/references.h"

#include <algorithm>
#include <charconv>

#include "libpack/import/text/file_search.h"
#include "libpack/import/text/utf8.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

std::optional<fs::path> findFrom(fs::path folder, const fs::path& path) {
  for (const fs::path& step : path) {
    folder = findInAnyCase(folder, step);
    if (folder.empty()) return std::nullopt;
  }
  std::error_code ignored;
  return fs::is_regular_file(folder, ignored) ? std::optional(folder) : std::nullopt;
}

}  // namespace

std::optional<fs::path> findReference(const fs::path& source, std::string_view name) {
  std::string slashed(name);
  std::ranges::replace(slashed, '\\', '/');
  const fs::path path(slashed);
  const fs::path folder = source.has_parent_path() ? source.parent_path() : ".";
  if (auto found = findFrom(folder, path)) return found;
  return findFrom(folder, path.filename());
}

std::optional<fs::path> findUri(const fs::path& source, std::string_view uri) {
  if (auto found = findReference(source, withoutPercentEscapes(uri))) return found;
  // Some exporters do not escape, so the percent sign may be part of the name.
  return findReference(source, uri);
}

std::string withoutPercentEscapes(std::string_view uri) {
  std::string text;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned char byte = 0;
    const char* digits = uri.data() + i + 1;
    if (uri[i] == '%' && i + 2 < uri.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      text += static_cast<char>(byte);
      i += 2;
    } else {
      text += uri[i];
    }
  }
  return text;
}

std::string defaultPartName(const fs::path& source) { return toUtf8(source.stem().native()); }

}  // namespace gangway::packing
