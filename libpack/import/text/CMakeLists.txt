find_package(utf8cpp REQUIRED)

gangway_sources(sources .)
add_library(gangway_import_text STATIC ${sources})
target_link_libraries(gangway_import_text PUBLIC gangway_formats PRIVATE utf8cpp)
