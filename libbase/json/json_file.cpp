#include "libbase/json/json_file.h"

#include <fmt/core.h>
#include <algorithm>
#include <nlohmann/json.hpp>

#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"
#include "libbase/geometry/box.h"
#include "libbase/text/ascii.h"
#include "libbase/text/decoding/text_decoder.h"

namespace gangway::inline base {
namespace {

using nlohmann::json;

constexpr std::uint64_t kMaxFileBytes = std::uint64_t{1} << 28;

/// Windows tools save JSON as UTF-16, and some end it with Ctrl-Z.
std::string plainText(const std::string& bytes) {
  std::string text = lowerCase(decodeText(bytes));
  while (text.ends_with('\x1A')) text.pop_back();
  return text;
}

}  // namespace

void readNumbersFile(const std::filesystem::path& file, const std::string& remedy,
                     const std::function<void(const json&)>& use) {
  const File input = File::openToRead(file);
  if (input.sizeBytes() > kMaxFileBytes) throw FileError(file, "it is too large for a file of its kind", remedy);
  std::string bytes(input.sizeBytes(), '\0');
  input.read(0, std::as_writable_bytes(std::span(bytes)));
  try {
    use(json::parse(plainText(bytes), nullptr, true, /*ignore_comments=*/true));
  } catch (const json::exception& error) {
    const std::string_view message = error.what();
    throw FileError(file, fmt::format("it is not JSON ({})", message.substr(message.find(' ') + 1)), remedy);
  } catch (const MalformedData& fault) {
    throw FileError(file, fault.what(), remedy);
  }
}

void forEachItem(const json& object, const std::string& key, const std::string& itemName,
                 const std::function<void(const json&)>& use) {
  const auto list = object.find(key);
  if (list == object.end() || !list->is_array() || list->empty())
    throw MalformedData(fmt::format("it has no list of \"{}\"", key));
  for (std::size_t i = 0; i < list->size(); ++i) {
    try {
      use((*list)[i]);
    } catch (const MalformedData& fault) {
      throw MalformedData(fmt::format("in {} {}, {}", itemName, i, fault.what()));
    }
  }
}

glm::dvec3 pointAt(const json& object, const char* key) {
  const auto found = object.find(key);
  const auto isCoordinate = [](const json& value) {
    return value.is_number() && std::abs(value.get<double>()) < kMaxCoordinate;
  };
  if (found == object.end() || !found->is_array() || found->size() != 3 ||
      !std::all_of(found->begin(), found->end(), isCoordinate)) {
    throw MalformedData(fmt::format("\"{}\" is not a list of three numbers", key));
  }
  return {(*found)[0].get<double>(), (*found)[1].get<double>(), (*found)[2].get<double>()};
}

}  // namespace gangway::inline base
