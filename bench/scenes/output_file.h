#pragma once

#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace gangway::bench {

/// Has `write` fill a stream, and throws if the file could not take it all.
template <class Write>
void writeFile(const std::filesystem::path& file, Write write) {
  std::ofstream out(file, std::ios::binary);
  write(out);
  if (!out.flush()) throw std::runtime_error(file.string() + ": it cannot be written; is the disk full?");
}

/// Writes each value's own bytes.
template <class... Values>
void putBytes(std::ostream& out, const Values&... values) {
  (out.write(reinterpret_cast<const char*>(&values), sizeof(values)), ...);
}

}  // namespace gangway::bench
