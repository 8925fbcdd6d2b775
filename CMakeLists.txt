cmake_minimum_required(VERSION 3.25)
project(gangway VERSION 0.1.0 LANGUAGES C CXX)

include(cmake/settings.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(formats)
add_subdirectory(libpack)
add_subdirectory(libpage)
add_subdirectory(librender)
add_subdirectory(cmd)

option(GANGWAY_TESTS "Build the tests" ON)
if(GANGWAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(GANGWAY_PCH)
  include(cmake/precompiled_headers.cmake)
endif()
