find_path(ASIO_INCLUDE_DIR asio.hpp REQUIRED)
pkg_check_modules(EGL REQUIRED IMPORTED_TARGET egl)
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

gangway_library(render . frame raster gl gl/draw gl/hzb methods/common methods/cells methods/hom methods/reference
  methods/remote methods/switch serve
  PUBLIC gangway_image gangway_looks gangway_page gangway_wire
  PRIVATE gangway_glad hwy::hwy PkgConfig::EGL ${GLU_TESSELLATOR} TBB::tbb)
target_include_directories(gangway_render SYSTEM PRIVATE ${ASIO_INCLUDE_DIR})
