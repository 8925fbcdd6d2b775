find_package(glfw3 3.3 REQUIRED)
pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)

gangway_sources(sources . control)
add_library(gangway_viewer STATIC ${sources})
target_compile_definitions(gangway_viewer PRIVATE GLFW_INCLUDE_NONE)
target_link_libraries(gangway_viewer PUBLIC gangway_render PRIVATE PkgConfig::IMGUI glfw ${CMAKE_DL_LIBS})
