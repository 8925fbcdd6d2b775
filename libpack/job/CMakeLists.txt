find_package(tomlplusplus REQUIRED)
find_package(ZLIB REQUIRED)

gangway_sources(sources .)
add_library(gangway_job STATIC ${sources})
target_link_libraries(gangway_job
  PUBLIC gangway_build gangway_identity
  PRIVATE gangway_import_job gangway_import_text gangway_step_references
          nlohmann_json::nlohmann_json TBB::tbb tomlplusplus::tomlplusplus ZLIB::ZLIB)
add_dependencies(gangway_job gangway-import)
