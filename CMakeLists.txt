cmake_minimum_required(VERSION 3.25)
project(gangway VERSION 1.0.0 DESCRIPTION "Packs massive CAD models and walks through them" LANGUAGES C CXX)

include(cmake/settings.cmake)
include(cmake/dependencies.cmake)

add_subdirectory(formats)
add_subdirectory(libquery)
add_subdirectory(libpack)
add_subdirectory(libpage)
add_subdirectory(librender)
add_subdirectory(libgangway)
add_subdirectory(cmd)
add_subdirectory(packaging)

option(GANGWAY_TESTS "Build the tests" ON)
if(GANGWAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

if(GANGWAY_PCH)
  include(cmake/precompiled_headers.cmake)
endif()
