# The readers of project files and sites' records are compiled here too, as gangway_job would bring the whole importer.
gangway_sources(sources targets)
add_library(gangway_fuzz_targets STATIC ${sources}
  ${PROJECT_SOURCE_DIR}/libpack/job/find/project_file.cpp ${PROJECT_SOURCE_DIR}/libpack/job/find/units.cpp
  ${PROJECT_SOURCE_DIR}/libpack/publish/site_record.cpp)
target_link_libraries(gangway_fuzz_targets
  PUBLIC gangway_test_support
  PRIVATE gangway_import_cad gangway_import_dxf gangway_import_job gangway_import_mesh gangway_import_text
          gangway_bcf gangway_clash gangway_sheets gangway_step_references gangway_verify PkgConfig::LZ4 gangway_wire tomlplusplus::tomlplusplus)
target_compile_definitions(gangway_fuzz_targets
  PRIVATE GANGWAY_STORE_WITH_CELLS="${PROJECT_SOURCE_DIR}/tests/end_to_end/released/format-1/sample.gway")
if(NOT GANGWAY_SANITIZE STREQUAL fuzzer)
  target_compile_options(gangway_fuzz_targets PRIVATE -O0)
endif()

gangway_test(fuzz_target_tests gangway_fuzz_targets)

# It links only in the build that scripts/fuzz makes.
gangway_sources(sources driver)
add_executable(gangway-fuzz EXCLUDE_FROM_ALL ${sources})
target_link_libraries(gangway-fuzz PRIVATE gangway_fuzz_targets TBB::tbb)
target_link_options(gangway-fuzz PRIVATE -fsanitize=fuzzer)
