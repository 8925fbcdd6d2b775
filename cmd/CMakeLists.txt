find_package(CLI11 REQUIRED)

gangway_sources(sources .)
add_executable(gangway ${sources})
target_compile_definitions(gangway PRIVATE GANGWAY_VERSION="${PROJECT_VERSION}")
target_link_libraries(gangway PRIVATE
  gangway_build gangway_demo gangway_diff gangway_export gangway_job gangway_render gangway_viewer
  CLI11::CLI11 nlohmann_json::nlohmann_json TBB::tbb)
