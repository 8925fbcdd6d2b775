gangway_sources(sources .)
add_library(gangway_diff STATIC ${sources})
target_link_libraries(gangway_diff PUBLIC gangway_formats PRIVATE gangway_identity gangway_import_job gangway_spill)
