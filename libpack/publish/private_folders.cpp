#include "libpack/publish/private_folders.h"

#include <cctype>

namespace gangway::packing {
namespace {

constexpr std::string_view kSeparators = "/\\";

/// As in /home, \\server, C:\Users or file:///home.
bool beginsAbsolutePath(std::string_view text) {
  if (text.starts_with("file:")) return true;
  if (text.size() > 1 && text[1] == ':' && std::isalpha(static_cast<unsigned char>(text[0])) != 0)
    text.remove_prefix(2);
  return text.size() > 1 && kSeparators.find(text[0]) != std::string_view::npos && text[1] != ' ';
}

/// A path may have spaces, so it is taken to go on until its quotes close or its clause ends.
bool removeFoldersIn(std::string& text) {
  const std::size_t size = text.size();
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool beginsWord = at == 0 || std::string_view(" \"'(=").find(text[at - 1]) != std::string_view::npos;
    std::string_view path = std::string_view(text).substr(at);
    if (!beginsWord || !beginsAbsolutePath(path)) continue;
    path = path.substr(0, path.find(at > 0 && text[at - 1] == '"' ? "\"" : "; "));
    // With one slash alone, it is a tag.
    if (const std::size_t last = path.find_last_of(kSeparators); last != std::string_view::npos && last > 0)
      text.erase(at, last + 1);
  }
  return text.size() != size;
}

/// E3D's names, such as /100-B-1/B1, look like paths but for this.
bool endsLikeFile(const std::string& name) {
  const std::size_t dot = name.find_last_of("./\\");
  return dot != std::string::npos && name[dot] == '.';
}

}  // namespace

bool removePrivateFolders(Manifest& manifest) {
  bool found = false;
  for (SourceRecord& source : manifest.sources) found |= removeFoldersIn(source.staleCause);
  for (Omission& omission : manifest.omitted) {
    found |= removeFoldersIn(omission.cause);
    if (omission.part && endsLikeFile(*omission.part)) found |= removeFoldersIn(*omission.part);
  }
  return found;
}

}  // namespace gangway::packing
