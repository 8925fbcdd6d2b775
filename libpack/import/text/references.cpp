#include "libpack/import/text/references.h"

#include <algorithm>
#include <charconv>
#include <climits>

#include "libpack/import/text/file_search.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kSlashes = "/\\";

bool surelyPartsFolders(std::string_view path, std::size_t at) { return path[at] == '/' || !mayEndCharacter(path, at); }

}  // namespace

std::optional<fs::path> findPath(const fs::path& folder, std::string_view path, const Decoder& decoder) {
  if (path.size() > PATH_MAX) return std::nullopt;
  for (std::size_t end = path.find_first_of(kSlashes); end != std::string_view::npos;
       end = path.find_first_of(kSlashes, end + 1)) {
    const fs::path inner = findInAnyCase(folder, end == 0 ? "/" : std::string(path.substr(0, end)), decoder);
    const std::string_view rest = path.substr(std::min(path.find_first_not_of(kSlashes, end), path.size()));
    if (auto found = inner.empty() ? std::nullopt : findPath(inner, rest, decoder)) return found;
    if (surelyPartsFolders(path, end)) return std::nullopt;
  }
  const fs::path file = path.empty() ? fs::path() : findInAnyCase(folder, std::string(path), decoder);
  std::error_code ignored;
  return fs::is_regular_file(file, ignored) ? std::optional(file) : std::nullopt;
}

std::optional<fs::path> findBareName(const fs::path& folder, std::string_view path, const Decoder& decoder) {
  for (std::size_t end = path.size(); end > 0;) {
    end = path.find_last_of(kSlashes, end - 1);
    if (end == std::string_view::npos) break;
    if (auto found = findPath(folder, path.substr(end + 1), decoder)) return found;
    if (surelyPartsFolders(path, end)) break;
  }
  return std::nullopt;
}

std::optional<fs::path> findReference(const fs::path& source, std::string_view name, const Decoder& decoder) {
  const fs::path folder = source.has_parent_path() ? source.parent_path() : ".";
  if (auto found = findPath(folder, name, decoder)) return found;
  return findBareName(folder, name, decoder);
}

std::optional<fs::path> findUri(const fs::path& source, std::string_view uri, const Decoder& decoder) {
  if (auto found = findReference(source, withoutPercentEscapes(uri), decoder)) return found;
  // Some exporters do not escape, so the percent sign may be part of the name.
  return findReference(source, uri, decoder);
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

std::string defaultPartName(const fs::path& source, const Decoder& decoder) {
  return decoder.decode(source.stem().native());
}

}  // namespace gangway::packing
