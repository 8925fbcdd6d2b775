cmake_minimum_required(VERSION 3.25)
project(gangway VERSION 1.0.0 DESCRIPTION "Packs massive CAD models and walks through them" LANGUAGES C CXX)

option(GANGWAY_TESTS "Build the tests" ON)

include(cmake/settings.cmake)
include(cmake/dependencies.cmake)

# The rooms, each of which uses only those before it. docs/architecture.md has their jobs.
foreach(room libbase formats libidentity libpack libshare libpage libquery librender viewer libgangway demo cmd packaging)
  add_subdirectory(${room})
endforeach()
add_subdirectory(bench EXCLUDE_FROM_ALL)

if(GANGWAY_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/quick_build.cmake)
