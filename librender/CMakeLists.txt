find_package(PNG REQUIRED)
find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
pkg_check_modules(EGL REQUIRED IMPORTED_TARGET egl)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)
# GLU's tessellator fills the caps of sections.
find_library(GLU_TESSELLATOR NAMES libGLU.a GLU REQUIRED)

# Debian's own script comes first: another Python on PATH may lack the module.
find_program(GLAD glad HINTS /usr/bin REQUIRED)
set(glad ${CMAKE_CURRENT_BINARY_DIR}/glad)
add_custom_command(OUTPUT ${glad}/src/gl.c ${glad}/include/glad/gl.h
  COMMAND ${GLAD} --quiet --reproducible --api gl:core=4.5 --extensions= --out-path ${glad} c
  COMMENT "Generating the OpenGL loader")
add_library(gangway_glad STATIC ${glad}/src/gl.c ${glad}/include/glad/gl.h)
target_include_directories(gangway_glad SYSTEM PUBLIC ${glad}/include)

gangway_sources(sources . review review/probe select cells cull cull/cpu cull/hom cull/hzb cull/reference cull/switch
  draw gl remote)
add_library(gangway_render STATIC ${sources})
target_include_directories(gangway_render SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
target_link_libraries(gangway_render
  PUBLIC gangway_page gangway_identity
  PRIVATE gangway_glad hwy::hwy PkgConfig::EGL PkgConfig::UTF8PROC PNG::PNG ${GLU_TESSELLATOR} TBB::tbb)

add_subdirectory(viewer)
