#pragma once

#include <filesystem>
#include <functional>
#include <glm/vec3.hpp>
#include <nlohmann/json_fwd.hpp>
#include <string>

namespace gangway::inline base {

/// Reads a JSON file in which only numbers and ASCII keys matter, and gives it to `use` with its keys in lower case.
/// It may have comments, and be in UTF-16. A fault in it, or MalformedData from `use`, is thrown as a FileError with
/// `remedy`.
void readNumbersFile(const std::filesystem::path& file, const std::string& remedy,
                     const std::function<void(const nlohmann::json&)>& use);

/// Calls `use` for each item of the list at `key`, and names the item in the MalformedData that it throws. The list
/// must not be empty.
void forEachItem(const nlohmann::json& object, const std::string& key, const std::string& itemName,
                 const std::function<void(const nlohmann::json&)>& use);

/// Throws MalformedData unless `key` holds three coordinates.
[[nodiscard]] glm::dvec3 pointAt(const nlohmann::json& object, const char* key);

}  // namespace gangway::inline base
