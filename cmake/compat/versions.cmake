# Gives one name to each thing that differs between the libraries of Debian 12 and 13.

# Embree 3 or 4, for embree.h.
add_library(gangway_embree INTERFACE)
target_link_libraries(gangway_embree INTERFACE embree)

# OpenCASCADE 7.8 joined the libraries of each format into one.
if(OpenCASCADE_STEP_LIBRARY MATCHES TKDESTEP)
  set(OpenCASCADE_FORMAT_LIBRARIES TKDESTEP TKDEIGES)
else()
  set(OpenCASCADE_FORMAT_LIBRARIES TKXDESTEP TKXDEIGES TKSTEP TKSTEPBase TKIGES)
endif()

# UTF8-CPP 4 put its target in a namespace.
if(NOT TARGET utf8cpp)
  add_library(utf8cpp ALIAS utf8cpp::utf8cpp)
endif()

# Debian 13's HarfBuzz passes on GLib's -pthread. glibc needs none, and it would make the precompiled header invalid.
set_property(TARGET PkgConfig::RAQM PROPERTY INTERFACE_COMPILE_OPTIONS "")

# Catch2 2 or 3, as <catch2/catch.hpp>. With `catch_options`, a filter that matches no test is a failure.
add_library(gangway_catch INTERFACE)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_include_directories(gangway_catch INTERFACE ${CMAKE_CURRENT_LIST_DIR}/catch2_v3)
  set(catch_options --warn UnmatchedTestSpec)
else()
  set(catch_options --warn NoTests)
endif()
