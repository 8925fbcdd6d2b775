set(glad ${CMAKE_CURRENT_BINARY_DIR}/glad)
add_custom_command(OUTPUT ${glad}/src/gl.c ${glad}/include/glad/gl.h
  COMMAND ${GLAD} --quiet --reproducible --api gl:core=4.5 --extensions GL_ARB_indirect_parameters
    --out-path ${glad} c --debug
  COMMENT "Generating the OpenGL loader")
add_library(gangway_glad STATIC ${glad}/src/gl.c ${glad}/include/glad/gl.h)
target_include_directories(gangway_glad SYSTEM PUBLIC ${glad}/include)

gangway_library(frame frame PUBLIC gangway_image gangway_looks gangway_page)
gangway_library(raster raster PUBLIC gangway_frame PRIVATE gangway_polygon hwy::hwy TBB::tbb)
gangway_library(gl gl gl/draw gl/gpu gl/hzb PUBLIC gangway_glad gangway_raster PRIVATE PkgConfig::EGL)

file(GLOB_RECURSE shaders CONFIGURE_DEPENDS *.glsl *.vert *.frag *.comp)
add_custom_command(OUTPUT shaders.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${shaders}" -DOUTPUT=shaders.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_shaders.cmake
  DEPENDS ${shaders} embed_shaders.cmake COMMENT "Gathering the shaders" VERBATIM)
add_library(gangway_shaders STATIC ${CMAKE_CURRENT_BINARY_DIR}/shaders.cpp)
target_link_libraries(gangway_shaders PRIVATE gangway_settings)
target_link_libraries(gangway_gl PRIVATE gangway_shaders)

# The papers' methods. None uses another.
gangway_library(methods methods/common PUBLIC gangway_frame gangway_wire)
file(GLOB methods CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/methods methods/*)
list(REMOVE_ITEM methods common)
foreach(method ${methods})
  gangway_library(method_${method} methods/${method} PUBLIC gangway_gl gangway_methods)
endforeach()
target_link_libraries(gangway_method_remote PUBLIC gangway_net)
list(TRANSFORM methods PREPEND gangway_method_)

# These two wire the rest together: for a picture, and for another machine's.
gangway_library(render . PUBLIC ${methods})
gangway_library(serve serve PUBLIC ${methods})
