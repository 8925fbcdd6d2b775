# Objects, since nothing refers to a command's file and an archive would drop it. packaging/manual reads them too.
gangway_sources(sources .)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(gangway_commands OBJECT ${sources})
target_link_libraries(gangway_commands PUBLIC
  gangway_build gangway_cells gangway_demo gangway_diff gangway_export gangway_job gangway_join gangway_narrow
  gangway_probe gangway_publish gangway_render gangway_desktop gangway_serve gangway_share gangway_snapshot
  gangway_text gangway_verify nlohmann_json::nlohmann_json TBB::tbb utf8cpp)

add_executable(gangway main.cpp)
target_compile_definitions(gangway PRIVATE GANGWAY_VERSION="${PROJECT_VERSION}")
set_source_files_properties(doctor.cpp PROPERTIES COMPILE_DEFINITIONS GANGWAY_VERSION="${PROJECT_VERSION}")
target_link_libraries(gangway PRIVATE gangway_commands CLI11::CLI11)
