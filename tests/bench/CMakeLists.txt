add_custom_target(bench_tested_tools ALL)
add_dependencies(bench_tested_tools plantgen refcast compare-frames)

add_test(NAME bench COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/bench_test.py)
set_tests_properties(bench PROPERTIES
  TIMEOUT 600 ENVIRONMENT "GANGWAY=$<TARGET_FILE:gangway>;BENCH_TOOLS=$<TARGET_FILE_DIR:refcast>")
