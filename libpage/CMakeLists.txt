gangway_sources(sources .)
add_library(gangway_page STATIC ${sources})
target_link_libraries(gangway_page PUBLIC gangway_formats Threads::Threads)
