#pragma once

#include "libbase/text/decoding/decoder.h"
#include "libpack/import/mesh/vrml/graph.h"

namespace gangway::packing::vrml {

/// Adds a file's nodes to `graph`, with prototypes expanded, and returns a group of its top-level ones.
/// `file` must outlive the graph. Throws FileError, with the line.
[[nodiscard]] const Node& parseFile(const std::filesystem::path& file, const Decoder& decoder, Graph& graph);

}  // namespace gangway::packing::vrml
