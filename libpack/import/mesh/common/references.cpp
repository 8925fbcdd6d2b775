#include "libpack/import/mesh/common/references.h"

#include <algorithm>
#include <charconv>

#include "libpack/import/text/utf8.h"
#include "libpack/import/text/words.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

/// The entry of `folder` whose name differs from `name` at most in letter case and encoding.
fs::path closestEntry(const fs::path& folder, const fs::path& name) {
  std::error_code ignored;
  if (fs::exists(folder / name, ignored)) return folder / name;
  const std::string wanted = lowerCase(toUtf8(name.native()));
  fs::path found;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    // The least, so that the choice does not depend on the order of the listing.
    if (lowerCase(toUtf8(entry.path().filename().native())) == wanted && (found.empty() || entry.path() < found)) {
      found = entry.path();
    }
  }
  return found;
}

std::optional<fs::path> findFrom(fs::path folder, const fs::path& path) {
  for (const fs::path& step : path) {
    folder = closestEntry(folder, step);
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

}  // namespace gangway
