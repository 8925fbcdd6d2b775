# Everything from outside that the build needs. scripts/packages/ lists the same packages for scripts/install-deps.
include(${CMAKE_CURRENT_LIST_DIR}/need.cmake)

find_package(Threads REQUIRED)
gangway_need(pkg-config PACKAGE PkgConfig)
gangway_stop_if_any_is_missing()

# Throughout
gangway_need(libarchive-dev MODULE LIBARCHIVE libarchive)
gangway_need(libboost-dev PATH BOOST_INCLUDE_DIR boost/version.hpp)
gangway_need(libcli11-dev PACKAGE CLI11)
gangway_need(libfast-float-dev PATH FAST_FLOAT_INCLUDE_DIR fast_float/fast_float.h)
gangway_need(libfmt-dev PACKAGE fmt)
gangway_need(libglm-dev PACKAGE glm)
gangway_need(libhwy-dev PACKAGE hwy)
gangway_need(liblz4-dev MODULE LZ4 liblz4)
gangway_need(libmeshoptimizer-dev PACKAGE meshoptimizer)
gangway_need(libpng-dev PACKAGE PNG)
gangway_need(libpugixml-dev MODULE PUGIXML pugixml)
gangway_need(libsqlite3-dev MODULE SQLITE sqlite3)
gangway_need(libtbb-dev PACKAGE TBB)
gangway_need(libutf8proc-dev MODULE UTF8PROC libutf8proc)
gangway_need(libutfcpp-dev PACKAGE utf8cpp)
gangway_need(libxxhash-dev MODULE XXHASH libxxhash)
gangway_need(libzstd-dev MODULE ZSTD libzstd)
gangway_need(nlohmann-json3-dev PACKAGE nlohmann_json)
gangway_need(zlib1g-dev PACKAGE ZLIB)

# Packing
# Debian 13's draco.pc gives relative paths.
gangway_need(libdraco-dev LIBRARY DRACO_LIBRARY draco)
gangway_need(libexpat1-dev PACKAGE EXPAT)
gangway_need(libnanoflann-dev PACKAGE nanoflann)
gangway_need(libsimdjson-dev PACKAGE simdjson)
gangway_need(libstb-dev MODULE STB stb)
gangway_need(libtomlplusplus-dev PACKAGE tomlplusplus)
gangway_need(libwebp-dev MODULE WEBP libwebp)
# OpenCASCADE's own CMake targets would need the development packages of FreeImage, FreeType, X11 and GL.
gangway_need(libocct-foundation-dev PATH OpenCASCADE_INCLUDE_DIR Standard.hxx PATH_SUFFIXES opencascade)
gangway_need(libocct-data-exchange-dev LIBRARY OpenCASCADE_STEP_LIBRARY NAMES TKDESTEP TKXDESTEP)
gangway_need(libocct-modeling-algorithms-dev LIBRARY OpenCASCADE_MESH_LIBRARY TKMesh)
gangway_need(libocct-modeling-data-dev LIBRARY OpenCASCADE_BREP_LIBRARY TKBRep)
gangway_need(libocct-ocaf-dev LIBRARY OpenCASCADE_LCAF_LIBRARY TKLCAF)
gangway_need(libocct-visualization-dev LIBRARY OpenCASCADE_SERVICE_LIBRARY TKService)

# Viewpoint cells
gangway_need(libembree-dev PACKAGE embree)
gangway_need(libqhull-dev MODULE QHULL qhull_r)
gangway_need(librecast-dev LIBRARY RECAST_LIBRARY Recast)
gangway_need(libsquish-dev LIBRARY SQUISH_LIBRARY squish)

# Drawing
gangway_need(libasio-dev PATH ASIO_INCLUDE_DIR asio.hpp)
gangway_need(libegl-dev MODULE EGL egl)
# Debian's own script comes first: another Python on PATH may lack the module.
gangway_need(python3-glad PROGRAM GLAD glad HINTS /usr/bin)

# The viewer
gangway_need(libfontconfig-dev MODULE FONTCONFIG fontconfig)
gangway_need(libfreetype-dev MODULE FREETYPE freetype2)
gangway_need(libglfw3-dev PACKAGE glfw3 3.3)
gangway_need(libimgui-dev MODULE IMGUI imgui)
gangway_need(libraqm-dev MODULE RAQM raqm harfbuzz)

# The judges of bench/
gangway_need(libassimp-dev PACKAGE assimp)

if(GANGWAY_TESTS)
  gangway_need(catch2 PACKAGE Catch2)
endif()

gangway_stop_if_any_is_missing()
include(${CMAKE_CURRENT_LIST_DIR}/compat/versions.cmake)
