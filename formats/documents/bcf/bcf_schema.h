#pragma once

#include "formats/documents/bcf/bcf.h"
#include "formats/documents/bcf/xml.h"

namespace gangway::inline formats {

// What BCF's schemas demand. Version 2.0 is given the order of 2.1.

/// Adds a child where the schema has it, after any of its name.
pugi::xml_node addChild(pugi::xml_node parent, const char* name, BcfVersion version);
/// The child of that name, which is added if there is none.
pugi::xml_node needChild(pugi::xml_node parent, const char* name, BcfVersion version);

/// Whether any version gives an element of that type such a child or attribute.
[[nodiscard]] bool isInSchema(const char* type, std::string_view name);

/// Makes what the schema knows in a file keep to it, with the least change, and leaves what it does not know. Returns a
/// clause for each change. `date` stands in for one that is demanded and cannot be read, and GUIDs that are missing are
/// derived from `seed`.
std::vector<std::string> conform(pugi::xml_node root, BcfVersion version, const std::string& date,
                                 const std::string& seed);

/// These read what tools write, which is more than the schemas allow. Each gives nothing if `text` is no such thing.
[[nodiscard]] std::optional<double> numberIn(std::string_view text);
[[nodiscard]] std::optional<bool> truthIn(std::string_view text);
/// RRGGBB or AARRGGBB.
[[nodiscard]] std::optional<Colour> colourIn(std::string_view text);
[[nodiscard]] std::string textOf(Colour colour);

}  // namespace gangway::inline formats
