#include "libbase/net/token.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fstream>

#include "libbase/file_error.h"
#include "libbase/text/decoding/text_decoder.h"

namespace gangway::inline base {
namespace {

constexpr std::size_t kMostFileBytes = 4096;

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

bool isToken(std::string_view text) {
  return !text.empty() && text.size() <= kLongestTokenBytes &&
         std::ranges::all_of(text, [](unsigned char byte) { return byte >= ' '; });
}

}  // namespace

TokenNeeded::TokenNeeded(std::string_view address)
    : std::runtime_error(fmt::format("other machines could reach {}, so it needs a token; give --token-file or set {}",
                                     address, kTokenVariable)) {}

std::string readToken(const std::filesystem::path& file) {
  const std::string remedy = fmt::format("give one line of 1 to {} bytes, in ASCII or UTF-8", kLongestTokenBytes);
  if (file.empty()) {
    const char* value = std::getenv(kTokenVariable);
    const std::string_view token = trimmed(value != nullptr ? value : "");
    if (!token.empty() && !isToken(token))
      throw std::runtime_error(fmt::format("{} is not a token; {}", kTokenVariable, remedy));
    return std::string(token);
  }
  // A stream, since the file may be a pipe from a password manager.
  std::ifstream in(file, std::ios::binary);
  std::string text(kMostFileBytes, '\0');
  in.read(text.data(), kMostFileBytes);
  if (!in && !in.eof())
    throw FileError(file, "cannot read the token: " + std::generic_category().message(errno), "check --token-file");
  text.resize(static_cast<std::size_t>(in.gcount()));
  std::string storage;
  const std::string_view token = trimmed(decodeIfUnicode(text, storage));
  if (!in.eof() || !isToken(token)) throw FileError(file, "it does not hold a token", remedy);
  return std::string(token);
}

bool sameToken(std::string_view a, std::string_view b) {
  const auto byteAt = [](std::string_view text, std::size_t i) { return i < text.size() ? text[i] : '\0'; };
  volatile std::size_t difference = a.size() ^ b.size();
  for (std::size_t i = 0; i < kLongestTokenBytes; ++i)
    difference = difference | static_cast<unsigned char>(byteAt(a, i) ^ byteAt(b, i));
  return difference == 0;
}

}  // namespace gangway::inline base
