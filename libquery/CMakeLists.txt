# Which part, group or source of one store is which of another.
gangway_sources(sources identity)
add_library(gangway_identity STATIC ${sources})
target_link_libraries(gangway_identity PUBLIC gangway_formats)
