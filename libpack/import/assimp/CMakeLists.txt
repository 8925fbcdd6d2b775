find_package(assimp REQUIRED)

gangway_sources(sources .)
add_library(gangway_import_assimp STATIC ${sources})
target_link_libraries(gangway_import_assimp
  PUBLIC gangway_formats
  PRIVATE gangway_import_job gangway_import_mesh gangway_import_text assimp::assimp)
