gangway_sources(sources .)
add_library(gangway_export STATIC ${sources})
target_link_libraries(gangway_export
  PUBLIC gangway_formats
  PRIVATE meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json)
