#include "formats/store/part.h"

namespace gangway::inline formats {

std::string joinPath(std::string path, const std::string& name) {
  path += '/';
  for (const char letter : name) {
    if (letter == '/') path += '\\';
    path += letter;
  }
  return path;
}

}  // namespace gangway::inline formats
