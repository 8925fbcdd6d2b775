find_package(glfw3 3.3 REQUIRED)
pkg_check_modules(IMGUI REQUIRED IMPORTED_TARGET imgui)
pkg_check_modules(FONTS REQUIRED IMPORTED_TARGET fontconfig freetype2 harfbuzz raqm)

gangway_sources(sources . control gui open panels picture tools)
add_library(gangway_viewer STATIC ${sources})
target_compile_definitions(gangway_viewer PRIVATE GLFW_INCLUDE_NONE)
# Widgets take a small share of a frame, and optimising them further only slows the build.
target_compile_options(gangway_viewer PRIVATE -Og)
target_link_libraries(gangway_viewer
  PUBLIC gangway_render
  PRIVATE gangway_glad PkgConfig::FONTS PkgConfig::IMGUI PkgConfig::XXHASH glfw ${CMAKE_DL_LIBS})
