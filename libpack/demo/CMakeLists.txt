gangway_sources(sources . kit plant)
add_library(gangway_demo STATIC ${sources})
target_link_libraries(gangway_demo PUBLIC gangway_formats PRIVATE nlohmann_json::nlohmann_json)
