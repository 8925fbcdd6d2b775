gangway_sources(sources support)
add_library(gangway_test_support STATIC ${sources})
target_link_libraries(gangway_test_support PUBLIC gangway_build gangway_catch gangway_process Catch2::Catch2WithMain)
target_compile_options(gangway_test_support PRIVATE -O0)
target_compile_definitions(gangway_test_support PRIVATE GANGWAY_PROGRAM="$<TARGET_FILE:gangway>")

# A sanitizer multiplies a program's memory, so the tests that depend on its size are left out, with the hidden ones.
if(GANGWAY_SANITIZE)
  set(test_filter "~[memory]~[.]")
endif()
# TSan cannot see how oneTBB orders its workers.
if(GANGWAY_SANITIZE STREQUAL thread)
  string(APPEND test_filter "~[workers]")
endif()

# gangway_test(NAME LIBRARY...): one test program from the .cpp files of the current folder.
function(gangway_test name)
  gangway_sources(sources .)
  add_executable(${name} ${sources})
  # Test bodies are long, and quick to run: optimising them only slows the build.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE gangway_test_support ${ARGN})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/tests)
  add_test(NAME ${name} COMMAND ${name} ${catch_options} ${test_filter})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB_RECURSE lists CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM lists ${CMAKE_CURRENT_LIST_FILE})
foreach(list ${lists})
  cmake_path(GET list PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
