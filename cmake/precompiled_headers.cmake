# Parses the outside headers that most files use once, and not for each file. Include this after every target is made.

# gangway_header_target(NAME HEADER...): a target that is only there for others to reuse its precompiled header.
function(gangway_header_target name)
  file(CONFIGURE OUTPUT ${name}.cpp CONTENT "")
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${CMAKE_BINARY_DIR}/${name}.cpp)
  target_link_libraries(${name} PRIVATE gangway_settings fmt::fmt glm::glm)
  list(TRANSFORM ARGN REPLACE ".+" "<\\0>")
  target_precompile_headers(${name} PRIVATE ${ARGN})
endfunction()

function(gangway_reuse_headers folder)
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target ${targets})
    get_target_property(type ${target} TYPE)
    get_target_property(options ${target} COMPILE_OPTIONS)
    # A header serves only code that is compiled as it was, which rules out modules and C.
    if(NOT type MATCHES "STATIC_LIBRARY|EXECUTABLE" OR target STREQUAL gangway_glad)
      continue()
    elseif(-O0 IN_LIST options)
      target_precompile_headers(${target} REUSE_FROM gangway_test_headers)
    elseif(-Og IN_LIST options)
      target_precompile_headers(${target} REUSE_FROM gangway_viewer_headers)
    elseif(NOT options)
      target_precompile_headers(${target} REUSE_FROM gangway_headers)
    endif()
  endforeach()
  get_directory_property(subfolders DIRECTORY ${folder} SUBDIRECTORIES)
  foreach(subfolder ${subfolders})
    gangway_reuse_headers(${subfolder})
  endforeach()
endfunction()

set(headers
  algorithm array atomic charconv chrono cmath condition_variable deque filesystem fstream functional map memory mutex
  numbers optional random set span string thread unordered_map variant vector fmt/format.h glm/glm.hpp)
gangway_header_target(gangway_headers ${headers})
gangway_header_target(gangway_test_headers ${headers} catch2/catch.hpp nlohmann/json.hpp)
target_compile_options(gangway_test_headers PRIVATE -O0)
gangway_header_target(gangway_viewer_headers ${headers})
target_compile_options(gangway_viewer_headers PRIVATE -Og)
gangway_reuse_headers(${PROJECT_SOURCE_DIR})
